# A backbone with a LAN in Frankfurt, two regional areas, and transit bought in two cities.
# The figures are made up. See docs/areas.md and docs/routes.md.
name: regions
defaults: { platform: junos, capacity: 10G }

routers:
  ams: { lat: 52.4, lon: 4.9, edge: [xe-1/0/0] }
  par: { lat: 48.9, lon: 2.4, edge: [xe-1/0/0] }
  fra1: { lat: 50.1, lon: 8.7, edge: [xe-1/0/0] }
  fra2: { lat: 50.1, lon: 8.8, edge: [xe-1/0/0] }
  fra3: { lat: 50.0, lon: 8.6, edge: [xe-1/0/0] }
  ham: { lat: 53.6, lon: 10.0, edge: [xe-1/0/0] }
  ber: { lat: 52.5, lon: 13.4, edge: [xe-1/0/0] }
  muc: { lat: 48.1, lon: 11.6, edge: [xe-1/0/0] }
  zrh: { lat: 47.4, lon: 8.5, edge: [xe-1/0/0] }

lans:
  - { name: fra-switch, endpoints: [fra1, fra2, fra3], capacity: [40G, 10G, 10G], metric: 5 }

links:
  - { endpoints: [ams, fra1], metric: 10 }
  - { endpoints: [ams, par], metric: 10 }
  - { endpoints: [par, fra3], metric: 10 }
  - { endpoints: [ams, fra2], metric: 20 }
  # The north
  - { endpoints: [ams, ham], area: 1, metric: 10 }
  - { endpoints: [ham, ber], area: 1, metric: 10 }
  - { endpoints: [ber, fra2], area: 1, metric: 10 }
  # The south
  - { endpoints: [fra3, muc], area: 2, metric: 10 }
  - { endpoints: [muc, zrh], area: 2, metric: 10 }
  - { endpoints: [zrh, par], area: 2, metric: 10 }

stub_areas:
  2: { summaries: false }

exits:
  transit: [ams, fra1]

traffic:
  high: { model: gravity, total: 4G }
  low:
    model: gravity
    total: 24G
    weights: { transit: 6, ams: 2, par: 2, fra1: 1, fra2: 1, fra3: 1, ham: 2, ber: 2, muc: 2, zrh: 1 }

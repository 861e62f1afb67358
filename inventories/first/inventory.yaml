# The three routers of docs/first-deployment.md. Bulk traffic all but fills the link from London to Amsterdam. One metric
# sends half of it through Paris, and voice keeps the direct link.
name: first
current: configs/
defaults: { capacity: 10G }

routers:
  ams: { host: ams.example.net }
  lon: { host: lon.example.net }
  par: { host: par.example.net }

links:
  - { endpoints: [ams, lon] }
  - { endpoints: [ams, par] }
  - { endpoints: [lon, par] }

traffic: { counters: counters.csv }

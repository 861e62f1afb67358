# Abilene, the Internet2 backbone, as it stood in 2004: eleven cities and fourteen OC-192 links.
# The cities and links are real. The rest is made up for this example: each metric is the link's great-circle
# length in tens of kilometres, and the traffic is modelled.
name: abilene
defaults: { platform: junos, capacity: 9.953G }

routers:
  seattle: { lat: 47.61, lon: -122.33, edge: [xe-2/0/0] }
  sunnyvale: { lat: 37.37, lon: -122.04, edge: [xe-2/0/0] }
  los-angeles: { lat: 34.05, lon: -118.24, edge: [xe-2/0/0] }
  denver: { lat: 39.74, lon: -104.99, edge: [xe-2/0/0] }
  kansas-city: { lat: 39.10, lon: -94.58, edge: [xe-2/0/0] }
  houston: { lat: 29.76, lon: -95.37, edge: [xe-2/0/0] }
  chicago: { lat: 41.88, lon: -87.63, edge: [xe-2/0/0] }
  indianapolis: { lat: 39.77, lon: -86.16, edge: [xe-2/0/0] }
  atlanta: { lat: 33.75, lon: -84.39, edge: [xe-2/0/0] }
  washington: { lat: 38.91, lon: -77.04, edge: [xe-2/0/0] }
  new-york: { lat: 40.71, lon: -74.01, edge: [xe-2/0/0] }

links:
  - { endpoints: [seattle, sunnyvale], metric: 114 }
  - { endpoints: [seattle, denver], metric: 164 }
  - { endpoints: [sunnyvale, los-angeles], metric: 50 }
  - { endpoints: [sunnyvale, denver], metric: 150 }
  - { endpoints: [los-angeles, houston], metric: 221 }
  - { endpoints: [denver, kansas-city], metric: 90 }
  - { endpoints: [kansas-city, houston], metric: 104 }
  - { endpoints: [kansas-city, indianapolis], metric: 73 }
  - { endpoints: [houston, atlanta], metric: 113 }
  - { endpoints: [chicago, indianapolis], metric: 27 }
  - { endpoints: [indianapolis, atlanta], metric: 69 }
  - { endpoints: [chicago, new-york], metric: 114 }
  - { endpoints: [atlanta, washington], metric: 87 }
  - { endpoints: [washington, new-york], metric: 33 }

traffic:
  high: { model: gravity, total: 12G }
  low: { model: gravity, total: 38G }

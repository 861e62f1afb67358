# A made-up European backbone of Junos and IOS routers, with its saved configs and busy-hour traffic.
# Bulk transfers between Amsterdam and Frankfurt overload the direct link. One set of metrics cannot move them off it
# without also sending voice the long way round; two can.
name: backbone
current: configs/                 # platforms, addresses and the metrics in use are read from here
defaults: { capacity: 10G }

classes:
  high: { topology: voice, mt_id: 32, dscp: [ef] }

routers:
  lon: { host: lon.example.net, lat: 51.51, lon: -0.13, edge: [xe-1/0/0] }
  ams: { host: ams.example.net, lat: 52.37, lon: 4.90, edge: [xe-1/0/0] }
  fra: { host: fra.example.net, lat: 50.11, lon: 8.68, edge: [xe-1/0/0] }
  par: { host: par.example.net, lat: 48.86, lon: 2.35, edge: [Te2/1] }
  zrh: { host: zrh.example.net, lat: 47.38, lon: 8.54, edge: [xe-1/0/0] }
  mil: { host: mil.example.net, lat: 45.46, lon: 9.19, edge: [Te2/1] }
  vie: { host: vie.example.net, lat: 48.21, lon: 16.37, edge: [Te2/1] }

links:
  - { endpoints: ["lon:xe-0/0/0", "ams:xe-0/0/0"] }
  - { endpoints: ["lon:xe-0/0/1", "par:Te1/1"], srlg: [channel-tunnel] }
  - { endpoints: ["lon:xe-0/0/2", "fra:xe-0/0/0"], srlg: [channel-tunnel] }
  - { endpoints: ["ams:xe-0/0/1", "fra:xe-0/0/1"] }
  - { endpoints: ["ams:xe-0/0/2", "par:Te1/2"] }
  - { endpoints: ["par:Te1/3", "fra:xe-0/0/2"] }
  - { endpoints: ["par:Te1/4", "zrh:xe-0/0/0"] }
  - { endpoints: ["par:Te1/5", "mil:Te1/1"] }
  - { endpoints: ["fra:xe-0/0/3", "zrh:xe-0/0/1"] }
  - { endpoints: ["fra:xe-0/0/4", "vie:Te1/1"] }
  - { endpoints: ["zrh:xe-0/0/2", "mil:Te1/2"] }
  - { endpoints: ["mil:Te1/3", "vie:Te1/2"] }

traffic:
  high: high.csv                  # rows of from,to,mbps
  low: low.csv                    # a matrix: each row is a source, each column a destination

# Format version 1. Later releases must open this file as it is.
version: 1
name: formats
defaults: { platform: junos, capacity: 10G }
ospf: { process: 1, area: 0 }
addressing: { loopbacks: 192.0.2.0/24, links: 198.51.100.0/24 }
classes:
  high: { topology: gold, mt_id: 40, dscp: [ef, af41] }
objective: { kind: load, delay_bound: 20ms, failures: none, high_slack: 0%, min_gain: 1%, symmetric: false }
growth: 1.5
routers:
  a: { host: a.example.net, loopback: 192.0.2.1, lat: 52.4, lon: 4.9, edge: [ge-1/0/0] }
  b: { platform: ios, max_paths: 8 }
links:
  - { endpoints: ["a:ge-0/0/0", "b:Gi0/0"], capacity: 1G, delay: 2ms, subnet: 198.51.100.0/31, metric: [10, 20], srlg: [duct] }
  - { endpoints: ["a:ge-0/0/1", "b:Gi0/1"], capacity: 1G, delay: 3ms, metric: 15, locked: true }
traffic:
  - { name: day, high: [{ from: a, to: b, rate: 100M }], low: [{ from: a, to: b, rate: 0.6G }] }
  - { name: night, low: [{ from: b, to: a, rate: 200 }] }

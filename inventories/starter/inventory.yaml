# An mtrgen inventory. It plans as it stands; replace the routers, links and traffic with your own.
# If you have saved configs, "mtrgen import configs DIR" writes the routers and links for you.
name: starter                     # the plan goes to out/starter

defaults:
  platform: junos                 # junos, ios or bird
  capacity: 10G                   # k, M, G or T, in bit/s; a bare number is Mbit/s

# current: configs/               # saved configs, one <router>.<any extension> each; the plan is a diff against them

classes:
  high:                           # low priority rides the default topology
    topology: voice
    mt_id: 32                     # 32-127
    dscp: [ef]

objective:
  kind: load                      # load, sla or utilization
  failures: none                  # links: also plan for each link and shared-risk group failing
  # delay_bound: 25ms             # for sla

# host is where Ansible reaches a router. edge lists the interfaces trusted to bring in marked traffic.
# lat and lon give each link a delay, and the report a map. Add "new: true" to a router that is not configured yet.
routers:
  ams: { host: ams.example.net, lat: 52.37, lon: 4.90, edge: [xe-1/0/0] }
  fra: { host: fra.example.net, lat: 50.11, lon: 8.68, edge: [xe-1/0/0] }
  lon: { host: lon.example.net, lat: 51.51, lon: -0.13, edge: [xe-1/0/0] }
  par: { host: par.example.net, lat: 48.86, lon: 2.35, platform: ios }

# An endpoint is router or router:interface. metric is the one in use today; saved configs win over it.
links:
  - { endpoints: ["lon:xe-0/0/0", "ams:xe-0/0/0"], metric: 10 }
  - { endpoints: ["ams:xe-0/0/1", "fra:xe-0/0/0"], metric: 10 }
  - { endpoints: ["lon:xe-0/0/1", "par:Te0/0/0"], metric: 10 }
  - { endpoints: ["par:Te0/0/1", "fra:xe-0/0/1"], metric: 20 }
  - { endpoints: ["lon:xe-0/0/2", "fra:xe-0/0/2"], metric: 15, delay: 4ms }

# Each class is a list, a CSV file (low: low.csv) or a model (low: { model: gravity, total: 40G }).
traffic:
  high:
    - { from: lon, to: fra, rate: 2G }
    - { from: fra, to: lon, rate: 2G }
    - { from: ams, to: par, rate: 500M }
  low:
    - { from: lon, to: fra, rate: 9G }
    - { from: fra, to: lon, rate: 7G }
    - { from: ams, to: par, rate: 2G }
    - { from: par, to: ams, rate: 2G }

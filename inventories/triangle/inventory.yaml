# The worked example of Kwong et al., "Improving Service Differentiation in IP Networks through Dual Topology
# Routing" (CoNEXT 2007), section 3.3.1. With one topology the two costs are 1/3 and 64/9, or 1/2 and 4/3.
# With two, high priority goes direct and low priority takes both paths, which gives 1/3 and 11/9.
name: triangle
defaults: { capacity: 1M, platform: junos }

routers:
  A: { edge: [ge-1/0/0] }
  B: {}
  C: {}

links:
  - { endpoints: [A, B], metric: 1 }
  - { endpoints: [B, C], metric: 1 }
  - { endpoints: [A, C], metric: 1 }

traffic:
  high:
    - { from: A, to: C, rate: 0.3333333333333333 }
  low:
    - { from: A, to: C, rate: 0.6666666666666666 }

# Each section has its values at the paper's scale, and what the quick scale changes.

growing_modes:
  paper:
    side: 18 # each domain has its square in nodes
    jitters: [0.1, 0.2, 0.4] # in spacings; uniformly random nodes are always added
    sizes: [9, 13, 19, 25, 31]
    flatnesses: [0.02, 0.1, 0.3, 0.7, 1] # ε times the spacing
    seeds: 3
  quick:
    side: 10
    sizes: [13, 25]
    flatnesses: [0.02, 0.7]
    seeds: 1

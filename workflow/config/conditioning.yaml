# Each section has its values at the paper's scale, and what the quick scale changes.

conditioning:
  paper:
    largest: 100 # exponents are measured at every N up to this,
    sizes: null # or else at those in this list
    extent: 2.0 # of the surface, along each axis
    grid: 141 # points along each axis
    jitters: 40 # copies of the nodes, moved within their uncertainty
    seed: 0
  quick:
    largest: 30
    grid: 41
    jitters: 10

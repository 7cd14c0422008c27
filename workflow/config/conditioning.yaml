paper:
  sizes: [3, 6, 10, 16, 22, 30, 40, 50, 62, 80, 100] # at which exponents are measured
  extent: 2.0 # of the surface, along each axis
  grid: 141 # points along each axis
  jitters: 40 # copies of the nodes, moved within their uncertainty
  seed: 0
quick:
  sizes: [3, 10, 22, 40]
  grid: 41
  jitters: 10

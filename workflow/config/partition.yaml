paper:
  counts: [400, 1600, 6250, 25000, 50000, 100000]
  epsilon: 2.0
quick:
  counts: [200, 800, 2000]

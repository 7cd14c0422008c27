paper:
  counts: [1000, 4000, 16000, 64000]
  size: 31
  rows: 250 # the nodes at which the error is measured
  epsilons: [0, 2]
quick:
  counts: [500, 2000]
  size: 18
  rows: 20

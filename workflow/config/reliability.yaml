paper:
  seed: 0
  problems: 600
  most_nodes: 120
  shards: 2
  tol: 1.0e-10
quick:
  problems: 48
  most_nodes: 40
  shards: 1

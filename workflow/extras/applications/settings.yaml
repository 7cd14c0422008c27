# Each section has its values at the paper's scale, and what the quick scale changes.

applications:
  paper:
    epsilons: [0.0, 0.001, 0.003, 0.01, 0.03, 0.1, 0.15, 0.2, 0.3, 0.4, 0.55, 0.75, 1.0, 1.5, 2.0]
    hermite_nodes: 30
    field_nodes: 36
    resolvent_size: 30
    noise_levels: [1.0e-15, 1.0e-13, 1.0e-11, 1.0e-9, 1.0e-7, 1.0e-5]
  quick:
    epsilons: [0.0, 0.01, 0.1, 1.0]
    hermite_nodes: 12
    field_nodes: 14
    resolvent_size: 8
    noise_levels: [1.0e-13, 1.0e-7]

partition:
  paper:
    counts: [400, 1600, 6250, 25000, 50000, 100000]
    epsilon: 2.0
  quick:
    counts: [200, 800, 2000]

laplace_beltrami:
  paper:
    counts: [1000, 4000, 16000, 64000]
    size: 31
    rows: 250 # the nodes at which the error is measured
    epsilons: [0, 2]
  quick:
    counts: [500, 2000]
    size: 18
    rows: 20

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

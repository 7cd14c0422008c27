paper:
  sizes:
    - {dimension: 1, nodes: 100}
    - {dimension: 2, nodes: 400}
    - {dimension: 3, nodes: 800}
  epsilons: [0.0, 0.05]
quick:
  sizes:
    - {dimension: 1, nodes: 20}
    - {dimension: 2, nodes: 50}
    - {dimension: 3, nodes: 60}

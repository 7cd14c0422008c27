# Each section has its values at the paper's scale, and what the quick scale changes.

reliability:
  paper:
    seed: 0
    problems: 600
    most_nodes: 120
    shards: 2
    tol: 1.0e-10
  quick:
    problems: 48
    most_nodes: 40

reach:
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

stress:
  paper:
    seed: 0
    problems: 100 # of each kind
    costly_problems: 24 # of the kinds with hundreds or thousands of nodes in one system
    most_nodes: 400
    shards: 4
  quick:
    problems: 12
    costly_problems: 2
    most_nodes: 80
    shards: 2

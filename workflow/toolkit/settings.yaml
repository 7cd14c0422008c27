# Each section has its values at the paper's scale, and what the quick scale changes.

schwarz:
  paper:
    kernels: [gaussian, inverse_quadratic]
    subdomain: {core: 26, inner: 36, size: 60}
    small_subdomain: {core: 12, inner: 14, size: 32} # the claim's sweep scales both to every size
    nodes: 1000 # for the sweep over ε
    epsilons: [0, 0.1, 0.25, 0.5, 0.75, 1, 1.5, 2, 3, 4, 6]
    counts: [1000, 2500, 6000, 12000] # at one ε
    epsilon: 1
    claim_nodes: 200 # for that sweep
  quick:
    nodes: 120
    epsilons: [0, 1, 4]
    counts: [120, 240]
    claim_nodes: 100

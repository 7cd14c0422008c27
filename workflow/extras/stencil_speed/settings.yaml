# Each section has its values at the paper's scale, and what the quick scale changes.

stencil_speed:
  paper:
    seed: 45
    repeats: 3
    size: 45
    implicit_size: 20
    samples: 128
    tuned_stencils: 512 # in one timed call
    plain_stencils: 16
    exact_stencils: 8 # compared with multiprecision
    multiply_size: 1500
    scaling_stencil: {kernel: inverse_quadratic, size: 10, implicit_size: 4, samples: 32}
    scaling_counts: [5000, 20000, 100000, 500000]
  quick:
    repeats: 1
    tuned_stencils: 128
    plain_stencils: 4
    exact_stencils: 2
    multiply_size: 600
    scaling_counts: [1000, 3000, 9000]

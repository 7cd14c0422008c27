paper:
  digits: 200
  gaussian_step: 0.005 # over [0, 1]
  other_step: 0.01 # over [0, 0.6], for the other three kernels
  per_decade: 4 # over [1e-5, 1e-1], for the Gaussian
quick:
  gaussian_step: 0.05
  other_step: 0.05
  per_decade: 1

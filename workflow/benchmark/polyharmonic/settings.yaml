# Each section has its values at the paper's scale, and what the quick scale changes.

polyharmonic:
  # hfd_sizes are (size, implicit size), and splines (power of r, polynomial degree, size).
  # The splines are the best of about 25 settings on one node set of each problem. r^7 on a lean
  # stencil beats the usual r^3 on twice as many nodes as polynomial terms, by ten times or more.
  # Larger stencils were tried on both sides: 36 + 18 in the disk is slow, and in the shell higher
  # degrees gained nothing or did not converge.
  paper:
    disk:
      counts: [500, 1500, 4500, 12000]
      kernel: gaussian
      epsilons: [0, 1.5, 3]
      fd_sizes: [18, 32, 50]
      hfd_sizes: [[13, 6], [24, 10]]
      splines: [[5, 2, 13], [7, 4, 18], [7, 4, 22], [7, 6, 34], [7, 7, 50], [7, 8, 68], [7, 10, 90]]
    shell:
      counts: [2000, 5000, 12000]
      kernel: inverse_quadratic
      epsilons: [0, 1]
      fd_sizes: [30, 45, 60]
      hfd_sizes: [[30, 12], [45, 20]]
      splines: [[5, 2, 20], [7, 3, 25], [7, 3, 34], [7, 4, 56], [7, 4, 70]]
  quick:
    disk:
      {counts: [200, 500], epsilons: [1.5], fd_sizes: [18], hfd_sizes: [[13, 6]], splines: [[5, 4, 30]]}
    shell:
      {counts: [1200], epsilons: [1], fd_sizes: [30], hfd_sizes: [[30, 12]], splines: [[3, 3, 40]]}

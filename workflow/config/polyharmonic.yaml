# hfd_sizes are (size, implicit size), and splines (power of r, polynomial degree, size).
# A spline's stencil has about twice as many nodes as it has polynomial terms. Larger stencils were
# tried on both sides: 36 + 18 in the disk is slow, and degree 6 in the shell did not converge.
paper:
  disk:
    counts: [500, 1500, 4500, 12000]
    kernel: gaussian
    epsilons: [0, 1.5, 3]
    fd_sizes: [18, 32, 50]
    hfd_sizes: [[13, 6], [24, 10]]
    splines: [[3, 2, 13], [3, 4, 30], [5, 4, 30], [5, 6, 56], [7, 6, 56], [7, 8, 90]]
  shell:
    counts: [2000, 5000, 12000]
    kernel: inverse_quadratic
    epsilons: [0, 1]
    fd_sizes: [30, 45, 60]
    hfd_sizes: [[30, 12], [45, 20]]
    splines: [[3, 2, 20], [3, 3, 40], [3, 4, 70], [5, 4, 70], [5, 5, 112]]
quick:
  disk:
    {counts: [200, 500], epsilons: [1.5], fd_sizes: [18], hfd_sizes: [[13, 6]], splines: [[5, 4, 30]]}
  shell:
    {counts: [1200], epsilons: [1], fd_sizes: [30], hfd_sizes: [[30, 12]], splines: [[3, 3, 40]]}

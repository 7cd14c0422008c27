paper:
  nodes: null
  values: null
  columns: null
  kernel: null # the best of the four
  size: null # of a stencil in a large file; by default it follows the dimension
  sample: 48 # the stencils on which every method runs
  epsilons: 20 # how many, besides the recommended one
  grid: 49 # points along each axis of the condition surface
quick:
  sample: 16
  epsilons: 8
  grid: 17

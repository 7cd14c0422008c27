paper:
  nodes: null
  values: null
  columns: null
  kernel: gaussian
  epsilons: 20 # how many, besides the recommended one
  grid: 49 # points along each axis of the condition surface
quick:
  epsilons: 8
  grid: 17

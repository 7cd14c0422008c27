# Nodes fill the unit square or cube, or lie on the unit sphere. The kernels take turns in a grid.
# Polynomial spaces have 15, 21, 28, 36, 45, 55, 231 terms in 2-D, and 20, 35, 56, 220 in 3-D.
speed:
  paper:
    repeats: 5
    enough_seconds: 0.25 # a call is not repeated once it has taken this long in all
    stencils:
      - {geometry: scattered, dimension: 2, nodes: 1000, sizes: [15, 21, 30, 45, 60], epsilons: [0, 0.1, 1, 3, 10, 50]}
      - {geometry: scattered, dimension: 3, nodes: 1000, sizes: [15, 20, 35, 45, 56], epsilons: [0, 0.1, 1, 3, 20]}
      - {geometry: lattice, dimension: 2, nodes: 2500, sizes: [15, 30, 60], epsilons: [0, 0.1, 3, 50]}
      - {geometry: lattice, dimension: 3, nodes: 1728, sizes: [19, 35], epsilons: [0, 0.1, 3]}
      - {geometry: sphere, dimension: 3, nodes: 2000, stride: 5, sizes: [16, 31, 60], epsilons: [0.1, 1, 10]}
    interpolants:
      - {dimension: 2, sizes: [200, 231], epsilons: [0, 0.1, 1, 3, 10, 30]}
      - {dimension: 3, sizes: [200, 220], epsilons: [0, 0.1, 1, 3, 10]}
      - {dimension: 2, sizes: [500], epsilons: [0.1, 3, 10]}
      - {dimension: 3, sizes: [500], epsilons: [0, 1, 10]}
      - {dimension: 2, sizes: [1000], epsilons: [0, 3, 30]}
      - {dimension: 3, sizes: [1000], epsilons: [0.1, 3]}
    single_points:
      - {dimension: 2, sizes: [50, 100, 200, 400], epsilons: [0, 0.01, 0.1, 1]}
      - {dimension: 3, sizes: [50, 200, 400], epsilons: [0, 0.1]}
    first_calls:
      - {geometry: scattered, dimension: 2, sizes: [40, 60, 100], epsilons: [0, 0.1, 3]}
      - {geometry: scattered, dimension: 3, sizes: [100], epsilons: [0, 0.1]}
      - {geometry: lattice, dimension: 2, sizes: [100], epsilons: [0, 0.1]}
    chosen_epsilon: {2: [200, 500], 3: [220, 400]}
    columns: {nodes: 1500, columns: 1000, points: 100, kernels: [multiquadric, inverse_quadratic], epsilon: 100}
    gradients:
      sizes: {one system: [100, 400], neighbors: [5000], partition: [5000]}
      epsilons: [0.1, 3, 30]
      points: 1000
    surfaces: {dimension: 3, nodes: 2000, sizes: [18, 31], epsilons: [0, 1, 10]}
    paper_stencil: {lanes: [4, 8], stencils: 256}
    map:
      kernel: gaussian
      epsilons: [0, 0.1, 1, 3, 10, 50]
      stencil_nodes: 400
      stencil_sizes: [15, 28, 40, 55]
      interpolant_sizes: [25, 64, 144, 256]
  quick:
    repeats: 1
    stencils:
      - {geometry: scattered, dimension: 2, nodes: 100, sizes: [15], epsilons: [0, 1, 20]}
      - {geometry: scattered, dimension: 3, nodes: 100, sizes: [20], epsilons: [0.1]}
      - {geometry: lattice, dimension: 2, nodes: 64, sizes: [15], epsilons: [0, 3]}
      - {geometry: sphere, dimension: 3, nodes: 200, stride: 10, sizes: [16], epsilons: [0.1]}
    interpolants:
      - {dimension: 2, sizes: [66], epsilons: [0, 10]}
      - {dimension: 3, sizes: [56], epsilons: [0.1]}
    single_points: [{dimension: 2, sizes: [50], epsilons: [0, 0.1]}]
    first_calls:
      - {geometry: scattered, dimension: 2, sizes: [40], epsilons: [0.1]}
      - {geometry: lattice, dimension: 2, sizes: [16], epsilons: [0]}
    chosen_epsilon: {2: [30], 3: [35]}
    columns: {nodes: 200, columns: 100, points: 10, kernels: [multiquadric]}
    gradients: {sizes: {one system: [20], neighbors: [80], partition: [80]}, epsilons: [3], points: 10}
    surfaces: {nodes: 100, sizes: [12], epsilons: [0]}
    paper_stencil: {stencils: 32}
    map:
      epsilons: [0, 1, 10]
      stencil_nodes: 25
      stencil_sizes: [10, 15]
      interpolant_sizes: [16, 36]

auto_cost:
  paper:
    counts: [100, 200, 500, 1000, 2000]
    repeats: 7
  quick:
    counts: [100, 200]
    repeats: 2

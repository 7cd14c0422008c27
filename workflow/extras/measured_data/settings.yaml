# Each section has its values at the paper's scale, and what the quick scale changes.

measured_data:
  paper:
    cases:
      - {kind: noisy, dimension: 1, nodes: 300, seeds: 5}
      - {kind: noisy, dimension: 2, nodes: 100, seeds: 5}
      - {kind: noisy, dimension: 2, nodes: 2000, seeds: 1}
      - {kind: noisy, dimension: 3, nodes: 500, seeds: 5}
      - {kind: noisy, dimension: 5, nodes: 500, seeds: 5}
      - {kind: noisy, dimension: 10, nodes: 500, seeds: 5}
      - {kind: noisy, dimension: 20, nodes: 1000, seeds: 3}
      - {kind: clean, dimension: 2, nodes: 100, seeds: 3}
      - {kind: unlike units, dimension: 2, nodes: 300, seeds: 3}
      - {kind: nested grid, dimension: 2, nodes: 260, seeds: 5}
      - {kind: survey lines, dimension: 2, nodes: 720, seeds: 5}
      - {kind: repeated sites, dimension: 2, nodes: 300, seeds: 5}
      - {kind: nearly repeated sites, dimension: 2, nodes: 300, seeds: 5}
      - {kind: graded, dimension: 2, nodes: 500, seeds: 5}
  quick:
    cases:
      - {kind: noisy, dimension: 1, nodes: 100, seeds: 1}
      - {kind: noisy, dimension: 5, nodes: 100, seeds: 1}
      - {kind: clean, dimension: 2, nodes: 60, seeds: 1}
      - {kind: unlike units, dimension: 2, nodes: 60, seeds: 1}
      - {kind: nested grid, dimension: 2, nodes: 260, seeds: 1}
      - {kind: survey lines, dimension: 2, nodes: 240, seeds: 1}
      - {kind: nearly repeated sites, dimension: 2, nodes: 120, seeds: 1}
      - {kind: repeated sites, dimension: 2, nodes: 120, seeds: 1}
      - {kind: graded, dimension: 2, nodes: 120, seeds: 1}

paper:
  interior: 453405
  boundary: 46595
  seed: 2017
quick:
  interior: 14600
  boundary: 5400

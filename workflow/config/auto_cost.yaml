paper:
  counts: [100, 200, 500, 1000, 2000]
  repeats: 7
quick:
  counts: [100, 200]
  repeats: 2

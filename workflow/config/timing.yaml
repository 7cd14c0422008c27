paper:
  sizes: [25, 50, 100, 200, 300]
  solves: 32 # K/2
  digits: 100 # of Direct in multiprecision
  repeats: 7
  slow_repeats: 2 # in extended precision
quick:
  sizes: [20, 40]
  repeats: 3

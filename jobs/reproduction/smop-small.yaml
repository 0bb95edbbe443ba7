# HLsMOFA's tables 2 and 3 below 1,000 variables.
seeds: 5
overshoot: true
algorithms: [sparseea, moea-psl, s-ecso, pm-moea, telso, dkca, hlsmofa]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: [100, 500]}

# HLsMOFA with the evaluations that it makes when 100,000 are charged as its paper charges them.
seeds: 5
evaluations: 289_800
overshoot: true
algorithms: [hlsmofa]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}

# The largest size of SLMO-EMT's tables 3 and 4.
seeds: 3
overshoot: true
algorithms: [sparseea, slmo-emt]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 10_000}

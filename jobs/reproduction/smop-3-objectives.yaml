# MOEA/OLSF's table 1 at 300 variables.
seeds: 5
evaluations: 1_000_000
overshoot: true
algorithms: [moea-psl, slmea, sparseea, sparseea2, lmea, moea-olsf]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 300, n_obj: 3}

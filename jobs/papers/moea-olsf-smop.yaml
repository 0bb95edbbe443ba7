# MOEA/OLSF paper, table 1.
name: moea-olsf-smop
seeds: 30
evaluations: 1_000_000
overshoot: true
algorithms: [moea-psl, slmea, sparseea, sparseea2, lmea, moea-olsf]
problems:
  - name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8]
    n_var: [300, 500, 800, 1000]
    n_obj: 3

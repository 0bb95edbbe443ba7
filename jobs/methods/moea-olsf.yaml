# The figures in docs/methods/moea-olsf.md.
name: moea-olsf
seeds: 5
evaluations: 1_000_000
algorithms: [moea-olsf]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 300, n_obj: 3}

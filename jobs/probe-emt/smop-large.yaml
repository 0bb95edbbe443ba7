seeds: 5
algorithms: [probe-emt]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: [5000, 10_000]}

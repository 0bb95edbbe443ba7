# SLMO-EMT paper, table 6.
name: slmo-emt-ablation
seeds: 20
overshoot: true
algorithms:
  - slmo-emt
  - {name: slmo-emt, params: {variant: [S, R, RE, KR, P, KN, KU]}}
problems:
  - {name: [smop1, smop3, smop5, smop7], n_var: [1000, 2000, 5000, 10_000]}

# SLMO-EMT paper, table 7.
name: slmo-emt-hosts
seeds: 20
overshoot: true
algorithms: [sparseea, sparseea-emt, moea-psl, moea-psl-emt, mskea, mskea-emt]
problems:
  - {name: [smop1, smop3, smop5, smop7], n_var: [1000, 2000, 5000, 10_000]}

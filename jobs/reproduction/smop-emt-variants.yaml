# SLMO-EMT's tables 6 and 7 at 1,000 variables; the plain methods are in smop-1000.yaml.
seeds: 5
overshoot: true
algorithms:
  - {name: slmo-emt, params: {variant: [S, R, RE, KR, P, KN, KU]}}
  - {name: [sparseea-emt, moea-psl-emt, mskea-emt]}
problems:
  - {name: [smop1, smop3, smop5, smop7], n_var: 1000}

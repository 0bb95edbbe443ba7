# SMOP with the recent sparse methods, plain and with shuffled variables and moved optima.
# For a paper, raise seeds to 30 and add the older rivals of jobs/papers/slmo-emt-smop.yaml.
seeds: 5
algorithms: [sparseea, mskea, mgcea, scea, ts-sparseea, agsea, sparse-emt, probe-emt]
problems:
  - {name: &smop [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}
  - {name: *smop, n_var: 1000, permute: true, shift: true}

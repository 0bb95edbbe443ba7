# The figures in docs/methods/probe-emt.md, up to 2,000 variables.
name: probe-emt-smop
seeds: 5
algorithms: [probe-emt]
problems:
  - {name: &smop [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: [1000, 2000]}
  - {name: *smop, n_var: 1000, permute: true, shift: true}
  - {name: *smop, n_var: 300, n_obj: 3, evaluations: 100_000}

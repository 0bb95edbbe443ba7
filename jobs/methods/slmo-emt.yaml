# The figures in docs/methods/slmo-emt.md.
name: slmo-emt
seeds: 11
algorithms:
  - sparseea
  - slmo-emt
  - {name: slmo-emt, label: KU, params: {variant: KU}}
  - {name: slmo-emt, label: copy, params: {mask_transfer: copy}}
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}

# The figures in docs/methods/hlsmofa.md.
name: hlsmofa
seeds: 5
algorithms: [hlsmofa]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: [100, 1000]}

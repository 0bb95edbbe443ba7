# SLMO-EMT paper, figure 6: one parameter at a time, around its default.
# Its text names neither the values nor the four problems, so these are our choice.
# The method with its defaults is in its comparison's job.
seeds: 5
overshoot: true
algorithms:
  - {name: slmo-emt, params: {d1: [0.05, 0.15, 0.35, 0.45]}}
  - {name: slmo-emt, params: {alpha: [0.02, 0.05, 0.15, 0.2]}}
  - {name: slmo-emt, params: {d2: [0.02, 0.05, 0.15, 0.2]}}
  - {name: slmo-emt, params: {rho: [0.2, 0.4, 0.8, 1.0]}}
  - {name: slmo-emt, params: {theta: [0.05, 0.1, 0.3, 0.4]}}
  - {name: slmo-emt, params: {patience: [1, 3, 7, 9]}}
problems:
  - {name: [smop1, smop2, smop3, smop7], n_var: 1000}

name: format-2
seeds: [7]
population: 10
evaluations: 400
algorithms: [slmo-emt]
problems:
  - {name: smop1, n_var: 20, n_obj: 3}
  - {name: sparse-sr, n_var: 32}

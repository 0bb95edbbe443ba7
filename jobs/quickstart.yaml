# Four methods on three sparse problems with 1,000 variables: 60 runs.
name: quickstart
seeds: 5
population: 100
evaluations: {per_variable: 100}
algorithms: [nsga2, sparseea, slmo-emt, probe-emt]
problems:
  - {name: [smop1, smop5, smop7], n_var: 1000}

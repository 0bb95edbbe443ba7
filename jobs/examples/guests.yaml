# Other libraries' optimisers beside ours. Needs: pip install pymoo optuna
# The budget is small because TPE's cost grows with the square of it.
name: guests
seeds: 5
population: 20
evaluations: 300
algorithms:
  - probe-emt
  - optuna:TPESampler
  - optuna:NSGAIISampler
  - pymoo:SMSEMOA
  - pymoo:NSGA2
  - nsga2
problems:
  - {name: zdt1, n_var: 4}
  - {name: dtlz2, n_var: 4, n_obj: 2}

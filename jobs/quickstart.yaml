# A job runs every algorithm on every problem with every seed: here 4 x 3 x 5 = 60 runs.
#     distmoea run jobs/quickstart.yaml
# Running it again makes only what is new. `distmoea help job-files` has all keys.

name: quickstart                  # results go to results/quickstart
seeds: 5                          # seeds 1 to 5; a paper wants 20 or 30
population: 100
evaluations: {per_variable: 100}  # or a number, such as 1e5

# `distmoea list` has the names. The others are tested against the last.
algorithms:
  - nsga2
  - sparseea
  - slmo-emt
  # - {name: slmo-emt, params: {d1: [0.1, 0.4]}}    # a list of values is a sweep
  - probe-emt

problems:
  - {name: [smop1, smop5, smop7], n_var: 1000}
  # - {name: lsmop1-9, n_var: [200, 500], n_obj: 3}
  # - {name: "examples/own_code.py:beam", segments: 30}    # your own

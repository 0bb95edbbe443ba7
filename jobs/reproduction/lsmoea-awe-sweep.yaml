# LSMOEA-AWE paper, figures 12 and 13.
# The method with its defaults is in its comparison's job.
seeds: 5
evaluations: 100_000
overshoot: true
algorithms:
  - {name: lsmoea-awe, params: {archive_size: [2, 3, 4, 7, 10, 15]}}
  - {name: lsmoea-awe, params: {beta: [1, 3, 5, 8, 12, 15, 20]}}
problems:
  - name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_var: 1000
    n_obj: 2

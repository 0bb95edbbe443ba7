# LSMOEA-AWE paper, section 4.5: the two strategies on their own.
# The method with its defaults is in its comparison's job.
seeds: 5
evaluations: 100_000
overshoot: true
algorithms:
  - {name: lsmoea-awe, label: LSMOEA, params: {archive: false, extension: false}}
  - {name: lsmoea-awe, label: LSMOEA-A, params: {extension: false}}
  - {name: lsmoea-awe, label: LSMOEA-WE, params: {archive: false}}
problems:
  - name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_var: 1000
    n_obj: 2

# LSMOP with the large-scale methods, plain and with shuffled variables and moved optima.
# For a paper, raise seeds to 30.
seeds: 5
evaluations: 100_000
algorithms: [ccgde3, wof-smpso, lsmof, lmoea-ds, lmocso, dgea, fdv, lerd, lsmoea-awe, probe-emt]
problems:
  - name: &lsmop [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_obj: [2, 3]
    n_var: [200, 1000]
  - {name: *lsmop, n_obj: [2, 3], n_var: 1000, permute: true, shift: true}

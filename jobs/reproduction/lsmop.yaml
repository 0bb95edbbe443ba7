# LSMOEA-AWE's tables 3 to 6, up to 1,000 variables.
seeds: 5
evaluations: 100_000
overshoot: true
algorithms: [moea-dva, ccgde3, wof-smpso, wof-mmopso-rdg, lsmof, lmoea-ds, lsmoea-awe]
problems:
  - name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_var: [200, 500, 1000]
    n_obj: [2, 3]

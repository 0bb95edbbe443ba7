# lsmop.yaml with the variables shuffled and the optima moved.
seeds: 3
evaluations: 100_000
overshoot: true
algorithms: [moea-dva, ccgde3, wof-smpso, wof-mmopso-rdg, lsmof, lmoea-ds, lsmoea-awe]
problems:
  - name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_var: 1000
    n_obj: [2, 3]
    permute: true
    shift: true

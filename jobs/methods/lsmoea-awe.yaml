# The figures in docs/methods/lsmoea-awe.md.
name: lsmoea-awe
seeds: 5
evaluations: 100_000
algorithms:
  - lsmoea-awe
  - {name: lsmoea-awe, label: paper, params: {reading: paper}}
problems:
  - name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_var: 200
    n_obj: [2, 3]

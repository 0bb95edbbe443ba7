seeds: 5
evaluations: 100_000
algorithms: [probe-emt]
problems:
  - name: &lsmop [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9]
    n_obj: [2, 3]
    n_var: [200, 1000]
  - {name: *lsmop, n_obj: [2, 3], n_var: 1000, permute: true, shift: true}

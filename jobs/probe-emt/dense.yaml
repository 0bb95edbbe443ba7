# Where probe-emt loses: the table on dense optima in docs/methods/probe-emt.md.
name: probe-emt-dense
seeds: 5
evaluations: 100_000
algorithms: [probe-emt, lsmoea-awe]
problems:
  - {name: [lsmop1, lsmop2, lsmop3, lsmop4, lsmop5, lsmop6, lsmop7, lsmop8, lsmop9], n_var: 200, n_obj: 2}

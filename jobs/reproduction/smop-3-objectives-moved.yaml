# smop-3-objectives.yaml with the variables shuffled and the optima moved.
seeds: 1
evaluations: 1_000_000
overshoot: true
algorithms: [moea-psl, slmea, sparseea, sparseea2, lmea, moea-olsf]
problems:
  - name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8]
    n_var: 300
    n_obj: 3
    permute: true
    shift: true

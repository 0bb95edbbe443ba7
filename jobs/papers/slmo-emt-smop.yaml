# SLMO-EMT paper, tables 3 and 4.
name: slmo-emt-smop
seeds: 20
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, slmo-emt]
problems:
  - name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8]
    n_var: [1000, 2000, 5000, 10_000]

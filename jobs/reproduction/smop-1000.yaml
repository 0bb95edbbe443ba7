# SLMO-EMT's tables 3 and 4 at 1,000 variables, with the recent methods and probe-emt beside them.
seeds: 20
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, slmo-emt,
             mgcea, scea, ts-sparseea, agsea, sparse-emt, probe-emt]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}

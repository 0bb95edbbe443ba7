# SLMO-EMT's tables 3 and 4, and HLsMOFA's tables 2 and 3, at 1,000 variables.
seeds: 5
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, telso, dkca,
             hlsmofa, slmo-emt, probe-emt]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}

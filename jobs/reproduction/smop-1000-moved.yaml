# SLMO-EMT's and HLsMOFA's comparisons with the variables shuffled and the optima moved.
seeds: 3
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, telso, dkca,
             hlsmofa, slmo-emt, probe-emt]
problems:
  - name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8]
    n_var: 1000
    permute: true
    shift: true

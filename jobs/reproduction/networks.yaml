# The smaller networks of SLMO-EMT's tables 5 and 8. Needs the data sets in data/; see docs/data.md.
seeds: 5
population: 50
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, sgd, slmo-emt]
problems:
  - {name: sparse-nn, dataset: ../../data/sonar.csv, evaluations: 20_000}

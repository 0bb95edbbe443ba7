# SLMO-EMT paper, tables 5 and 8. Needs the data sets in data/; see `distmoea help data`.
name: slmo-emt-networks
seeds: 20
population: 50
overshoot: true
algorithms: [s-ecso, st-ccpso, sparseea, moea-psl, pm-moea, mskea, s-nsga2, dsgea, slmo-emt, sgd]
problems:
  - {name: sparse-nn, dataset: [../../data/spambase.csv, ../../data/sonar.csv], evaluations: 20_000}
  - {name: sparse-nn, dataset: [../../data/hill-valley.csv, ../../data/libras.csv], evaluations: 40_000}
  - {name: sparse-nn, dataset: [../../data/semeion.csv, ../../data/lsvt.csv], evaluations: 100_000}
  - {name: sparse-nn, dataset: [../../data/darwin.csv, ../../data/madelon.csv.gz], evaluations: 200_000}

# The figures in docs/problems.md. Needs the data sets in data/; see docs/data.md.
name: networks
seeds: 3
population: 50
algorithms: [slmo-emt, sparseea]
problems:
  - {name: sparse-nn, dataset: [../../data/spambase.csv, ../../data/sonar.csv], evaluations: 20_000}
  - {name: sparse-nn, dataset: [../../data/hill-valley.csv, ../../data/libras.csv], evaluations: 40_000}
  - {name: sparse-nn, dataset: [../../data/semeion.csv, ../../data/lsvt.csv], evaluations: 100_000}
  - {name: sparse-nn, dataset: [../../data/darwin.csv, ../../data/madelon.csv.gz], evaluations: 200_000}

# Real data from a fresh clone: scikit-learn ships these sets.
seeds: 3
population: 50
evaluations: 5000
algorithms: [nsga2, sparseea, slmo-emt]
problems:
  - {name: sparse-fs, dataset: "sklearn:breast_cancer"}
  - {name: sparse-nn, dataset: "sklearn:digits", hidden: 10, evaluations: 10_000}

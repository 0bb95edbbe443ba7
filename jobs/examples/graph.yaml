# Which members hold a club together, and which groups does it fall into?
# dataset may also be your edge list, or a Pajek, GML or Matrix Market file.
seeds: 3
evaluations: 5000
algorithms: [nsga2, sparseea, probe-emt]
problems:
  - {name: [sparse-cn, sparse-cd], dataset: "networkx:karate"}

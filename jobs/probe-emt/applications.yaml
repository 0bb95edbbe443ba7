# Against every sparse method that takes binary variables and needs no host.
seeds: 5
population: 50
evaluations: 10_000
algorithms: [sparseea, sparseea2, mskea, moea-psl, pm-moea, dsgea, dkca, telso, slmea, slmo-emt,
             hlsmofa, moea-olsf, mgcea, scea, ts-sparseea, agsea, sparse-emt, probe-emt]
problems:
  - {name: [sparse-cn, sparse-cd], dataset: "networkx:les_miserables"}
  - {name: [sparse-pm, sparse-kp]}
  - {name: sparse-is, dataset: "sklearn:breast_cancer", evaluations: 3000}

# The sparse applications that need no file; a dataset can name yours instead. Only methods that
# take binary variables are listed. For a paper, raise seeds to 30.
seeds: 5
population: 50
evaluations: 10_000
algorithms: [sparseea, sparseea2, mskea, moea-psl, pm-moea, dsgea, dkca, telso, slmea, slmo-emt,
             hlsmofa, moea-olsf, mgcea, scea, ts-sparseea, agsea, sparse-emt, probe-emt]
problems:
  - {name: [sparse-cn, sparse-cd], dataset: "networkx:les_miserables"}
  - {name: [sparse-pm, sparse-kp, sparse-sr]}
  - {name: [sparse-is, sparse-fs, sparse-nn], dataset: "sklearn:breast_cancer"}

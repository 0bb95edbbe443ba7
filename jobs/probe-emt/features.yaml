# The sparse-fs part of applications.yaml.
name: probe-emt-applications
seeds: 5
population: 50
evaluations: 10_000
algorithms: [slmo-emt, hlsmofa, moea-olsf, sparseea, sparseea2, mskea, moea-psl, pm-moea, dsgea,
             dkca, telso, slmea, probe-emt]
problems:
  - {name: sparse-fs, dataset: ../../data/musk1.csv}

# probe-emt against the other sparse methods; see docs/methods/probe-emt.md.
# Needs the data sets in data/; see docs/data.md. sparse-fs is in a job of its own, as two of these
# methods take no binary variables.
name: probe-emt-applications
seeds: 5
population: 50
evaluations: 20_000
algorithms: [slmo-emt, hlsmofa, moea-olsf, sparseea, sparseea2, mskea, moea-psl, pm-moea, s-ecso,
             s-nsga2, dsgea, dkca, telso, slmea, probe-emt]
problems:
  - {name: sparse-sr, n_var: 512, residual: [support-only, true-values], evaluations: 25_000}
  - {name: sparse-po, dataset: ../../data/portfolio-1000.csv, evaluations: 25_000}
  - name: sparse-nn
    dataset: [../../data/australian.csv, ../../data/climate.csv, ../../data/german.csv, ../../data/sonar.csv]

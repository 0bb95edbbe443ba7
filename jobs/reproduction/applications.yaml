# HLsMOFA's table 4. Needs the prices in data/; see docs/data.md.
seeds: 5
population: 50
evaluations: 25_000
overshoot: true
algorithms: [sparseea, moea-psl, s-ecso, pm-moea, telso, dkca, hlsmofa]
problems:
  - {name: sparse-po, dataset: ../../data/portfolio-1000.csv, n_var: [100, 500, 1000]}
  - {name: sparse-sr, n_var: [128, 520, 1024]}

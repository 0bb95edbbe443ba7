# HLsMOFA paper, table 4. Needs the prices in data/; see `distmoea help data`.
# The paper's signals are not published, so sparse-sr draws its own.
name: hlsmofa-applications
seeds: 30
population: 50
evaluations: 25_000
overshoot: true
algorithms: [sparseea, moea-psl, s-ecso, pm-moea, telso, dkca, hlsmofa]
problems:
  - {name: sparse-po, dataset: ../../data/portfolio-1000.csv, n_var: [100, 500, 1000]}
  - {name: sparse-sr, n_var: [128, 520, 1024]}

# HGEMOFA's tables 2 to 8.
seeds: 5
evaluations: 30_000
overshoot: true
algorithms: [mopso, moead, nsga2, pesa2, mofa, cmopso, nmpso, nsls, cfmofa, rvea-igng, mmopso, smpso,
             nsga2-sdr, mopso-cd, dmopso, moea-psl, hgemofa]
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6]}
  - {name: dtlz1, population: 200, evaluations: 120_000}
  - {name: [dtlz2, dtlz4, dtlz6, dtlz7], n_var: 12, population: 200, evaluations: 120_000}

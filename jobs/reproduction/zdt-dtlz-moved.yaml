# zdt-dtlz.yaml with the variables shuffled and the optima moved.
seeds: 3
evaluations: 30_000
overshoot: true
algorithms: [mopso, moead, nsga2, pesa2, mofa, cmopso, nmpso, nsls, cfmofa, rvea-igng, mmopso, smpso,
             nsga2-sdr, mopso-cd, dmopso, moea-psl, hgemofa]
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6], permute: true, shift: true}
  - {name: dtlz1, population: 200, evaluations: 120_000, permute: true, shift: true}
  - name: [dtlz2, dtlz4, dtlz6, dtlz7]
    n_var: 12
    population: 200
    evaluations: 120_000
    permute: true
    shift: true

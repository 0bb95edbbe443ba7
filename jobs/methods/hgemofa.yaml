# The figures in docs/methods/hgemofa.md.
name: hgemofa
seeds: 5
evaluations: 30_000
algorithms:
  - hgemofa
  - {name: hgemofa, label: printed, params: {levy: printed}}
  - mofa
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6]}
  - {name: dtlz1, population: 200, evaluations: 120_000}
  - {name: [dtlz2, dtlz4, dtlz6, dtlz7], n_var: 12, population: 200, evaluations: 120_000}

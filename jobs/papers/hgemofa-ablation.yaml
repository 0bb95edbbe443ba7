# HGEMOFA paper, table 9.
name: hgemofa-ablation
seeds: 30
evaluations: 30_000
overshoot: true
algorithms:
  - mofa
  - {name: mofa, params: {s1: true}}
  - {name: mofa, params: {s2: true}}
  - {name: mofa, params: {s1: true, s2: true}}
  - {name: mofa, params: {s2: true, s3: true}}
  - hgemofa
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6]}
  - {name: dtlz1, population: 200, evaluations: 120_000}
  - {name: [dtlz2, dtlz4, dtlz6, dtlz7], n_var: 12, population: 200, evaluations: 120_000}

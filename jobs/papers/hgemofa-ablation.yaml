# HGEMOFA paper, table 9.
name: hgemofa-ablation
seeds: 30
evaluations: 30_000
overshoot: true
algorithms:
  - mofa
  - {name: hgemofa, label: MOFA+S1, params: {s2: false, s3: false}}
  - {name: hgemofa, label: MOFA+S2, params: {s1: false, s3: false}}
  - {name: hgemofa, label: MOFA+S1+S2, params: {s3: false}}
  - {name: hgemofa, label: MOFA+S2+S3, params: {s1: false}}
  - hgemofa
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6]}
  - {name: dtlz1, population: 200, evaluations: 120_000}
  - {name: [dtlz2, dtlz4, dtlz6, dtlz7], n_var: 12, population: 200, evaluations: 120_000}

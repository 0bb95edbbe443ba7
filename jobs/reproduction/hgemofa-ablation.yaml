# HGEMOFA paper, table 9.
# The method with its defaults is in its comparison's job.
seeds: 5
evaluations: 30_000
overshoot: true
algorithms:
  - {name: mofa, params: {s1: true}}
  - {name: mofa, params: {s2: true}}
  - {name: mofa, params: {s1: true, s2: true}}
  - {name: mofa, params: {s2: true, s3: true}}
problems:
  - {name: [zdt1, zdt2, zdt3, zdt6]}
  - {name: dtlz1, population: 200, evaluations: 120_000}
  - {name: [dtlz2, dtlz4, dtlz6, dtlz7], n_var: 12, population: 200, evaluations: 120_000}

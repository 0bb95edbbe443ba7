seeds: 5
algorithms: [s-nsga2, probe-emt]
problems:
  - {name: problems.py:noisy, base: smop1, n_var: 1000}

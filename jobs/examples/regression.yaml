# A data matrix with 200,000 columns. `python -m analysis.sparse regression` runs this job and
# compares its result with orthogonal matching pursuit.
seeds: 2
evaluations: {per_variable: 15}
algorithms: [probe-emt]
problems:
  - {name: "regression.py:regression", features: 200_000, reference_point: [50, 1]}

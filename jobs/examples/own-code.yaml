seeds: 5
evaluations: 10_000
algorithms:
  - nsga2
  - hgemofa
  - {name: "own_code.py:Differential", params: {factor: [0.3, 0.8]}}
problems:
  - {name: "own_code.py:beam", segments: 30}
  - zdt1

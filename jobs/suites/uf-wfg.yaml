# UF and WFG at their usual size and a large one. For a paper, raise seeds to 30.
seeds: 5
evaluations: 20_000
algorithms: [nsga2, moead, smpso, cmopso, hgemofa, wof-smpso, lmocso, dgea, fdv, lerd, lsmoea-awe,
             probe-emt]
problems:
  - {name: [uf1, uf2, uf3, uf4, uf5, uf6, uf7, uf8, uf9, uf10], n_var: [30, 200]}
  - {name: [wfg1, wfg2, wfg3, wfg4, wfg5, wfg6, wfg7, wfg8, wfg9], n_var: [30, 200]}

# Needs coco-experiment. These are every fifth function of bbob-biobj, or the next if that was tuned on.
seeds: 5
evaluations: 20_000
algorithms: [nsga2, smpso, cmopso, lsmoea-awe, wof-smpso, hgemofa, probe-emt]
problems:
  - name: problems.py:bbob
    function: [5, 10, 15, 20, 26, 31, 35, 40, 45, 50, 55]
    n_var: [10, 40]
    instance: 4
  - {name: [uf1, uf2, uf3, uf4, uf5, uf6, uf7, uf8, uf9, uf10], n_var: [30, 200]}
  - {name: [wfg1, wfg2, wfg3, wfg4, wfg5, wfg6, wfg7, wfg8, wfg9], n_var: [30, 200]}

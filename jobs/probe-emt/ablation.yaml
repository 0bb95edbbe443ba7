# On problems of the tuning set. Needs coco-experiment.
seeds: 3
algorithms:
  - probe-emt
  - {name: probe-emt, params: {merge_wins: false}}
  - {name: probe-emt, params: {merge_trades: false}}
  - {name: probe-emt, params: {transfer: false}}
  - {name: probe-emt, params: {trace: false}}
  - {name: probe-emt, params: {retrace: false}}
  - {name: probe-emt, params: {adapt: false}}
  - {name: probe-emt, params: {blend: false}}
  - {name: probe-emt, params: {follow: false}}
  - {name: probe-emt, params: {average: false}}
problems:
  - {name: smop2, label: smop2-early, n_var: 500, evaluations: 12_000}
  - {name: smop8, n_var: 500}
  - {name: problems.py:noisy, label: noisy-smop2, base: smop2, n_var: 500}
  - {name: problems.py:turning, label: turning, n_var: 500, rotated: true}
  - {name: [uf1, uf8], n_var: 80, evaluations: 20_000}
  - {name: lsmop5, n_var: 500, n_obj: 2}
  - {name: problems.py:bbob, label: bbob-30, function: 30, n_var: 20, instance: 1, evaluations: 20_000}
  - {name: problems.py:bbob, label: bbob-38, function: 38, n_var: 20, instance: 1, evaluations: 20_000}
  - {name: sparse-sr, label: sparse-sr, n_var: 256, residual: true-values, evaluations: 15_000}

# The ablation in docs/methods/probe-emt.md.
name: probe-emt-ablation
seeds: 5
algorithms:
  - probe-emt
  - {name: probe-emt, params: {merge_wins: false}}
  - {name: probe-emt, params: {merge_trades: false}}
  - {name: probe-emt, params: {guided: false}}
  - {name: probe-emt, params: {transfer: false}}
  - {name: probe-emt, params: {by_direction: false}}
problems:
  - {name: [smop2, smop5, smop8], n_var: 1000}
  - {name: smop2, label: smop2-early, n_var: 1000, evaluations: 20_000}
  - {name: sparse-sr, label: sparse-sr, n_var: 512, residual: true-values, population: 50, evaluations: 25_000}

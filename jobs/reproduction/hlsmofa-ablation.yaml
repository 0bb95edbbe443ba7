# HLsMOFA paper, table 1 and figures 4 and 5.
# The method with its defaults is in its comparison's job.
seeds: 5
overshoot: true
algorithms:
  - {name: hlsmofa, params: {layers: ["3.3:3.3:3.4", "3:3:4", "2:3:5", "2.5:2.5:5", "1:2:7", "1:3:6"]}}
  - {name: hlsmofa, params: {start: random}}
  - {name: hlsmofa, params: {update_scores: false}}
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 100}

# HLsMOFA's tables 2 and 3 at 1,000 variables; its other rivals are in smop-1000.yaml.
seeds: 5
overshoot: true
algorithms: [telso, dkca, hlsmofa]
problems:
  - {name: [smop1, smop2, smop3, smop4, smop5, smop6, smop7, smop8], n_var: 1000}

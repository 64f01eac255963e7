# Saving with a penalty on debt. The table is for a hard limit at 0, which the penalty matches closely.
problem:
  states:
    assets: {range: [0, 10]}
  controls:
    c: {bounds: [0, inf]}
  dynamics:
    assets: 1 + 0.03*assets - c
  reward: -1/c - 100*min(assets, 0)^2
  discount: 0.05

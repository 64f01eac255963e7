# Growth is fastest at S = 0.5, a singular arc. Later, overfeeding holds X under its limit.
problem:
  states:
    X: {range: [0.8, 3.7]}
    S: {range: [0, 2]}
  controls:
    feed: {bounds: [0, 0.33]}
  define:
    growth: 0.02*S/(0.05 + S + S^2/5)
  dynamics:
    X: growth*X
    S: feed - 2*growth*X
  reward: X
  horizon: 100
  constraints: [X <= 3.7, S >= -0.01]

# A portfolio with exponential utility. The optimum is u = 0.6. Noise carries the paths far outside the range.
problem:
  states:
    x: {range: [0, 1]}
  controls:
    u: {}
  noises:
    w: {}
  dynamics:
    x: 0.6*u + u*w
  horizon: 1
  terminal: exp(-x)

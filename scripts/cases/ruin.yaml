# Dividends until ruin.
problem:
  states:
    x: {range: [0, 10]}
  controls:
    d: {bounds: [0, 50]}
  noises:
    w: {}
  dynamics:
    x: 1.5 - d + sqrt(2.5)*w
  reward: 10*(1 - exp(-0.1*d))
  discount: 0.05
  until: x <= 0

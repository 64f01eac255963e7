# Under any law that keeps x in its range, the cost is below about 2.
problem:
  states:
    x: {range: [-1, 1]}
  controls:
    u: {bounds: [-3, 1]}
  noises:
    w: {}
  dynamics:
    x: u + 0.001*w
  cost: x^2 + u
  discount: 0.1
training: {iterations: 1, safeguard: false}

# A stiffening spring that is released almost at rest. Its speed soon leaves the range, which is only that of the starts.
problem:
  states:
    x: {range: [-2, 2]}
    v: {range: [-0.1, 0.1]}
  controls:
    u: {}
  dynamics:
    x: v
    v: -x - x^3 + u
  cost: x^2 + v^2 + u^2

# Least time to a stop, with no reversing. A start that must overshoot keeps the constraints but can never arrive.
problem:
  states:
    x: {range: [0, 3.2]}
    v: {range: [0, 1]}
  controls:
    u: {bounds: [-1, 1]}
  dynamics: {x: v, v: u}
  cost: 1
  constraints: [v >= 0, v <= 1]
  until: [abs(x - 3) <= 0.05, abs(v) <= 0.05]

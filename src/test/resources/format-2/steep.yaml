problem:
  states:
    x: {range: [-1, 1]}
    v: {range: [-1, 1]}
  controls:
    u: {}
  dynamics:
    x: v
    v: sin(x) + u
  cost: u^2
  horizon: 2
  terminal: 20*(x^2 + v^2)
network: {hidden: [6]}
training: {iterations: 2, trajectories: 24, steps: 200}

# At x = 0 the second argument of atan2 is -0, where the angle is still pi/2. Every export must agree with predict there.
problem:
  states:
    x: {range: [-1, 1]}
    y: {range: [-1, 1]}
  controls:
    u: {}
  dynamics:
    x: y - x
    y: (2 + atan2(1, -x))*u - y
  cost: x^2 + y^2 + u^2
network: {hidden: [8, 8]}
training: {iterations: 1, trajectories: 8, steps: 20}

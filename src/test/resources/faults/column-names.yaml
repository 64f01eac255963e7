# The states and controls have the names of the columns that predict and simulate add.
problem:
  states:
    value: {range: [-1, 1]}
    time: {range: [-1, 1]}
    t: {range: [-1, 1]}
  controls:
    cost: {bounds: [-3, 3]}
    lambda_t: {}
  dynamics:
    value: time - value
    time: cost - sin(time)
    t: lambda_t
  cost: value^2 + time^2 + t^2 + cost^2 + lambda_t^2
network: {hidden: [8, 8]}
training: {iterations: 1, trajectories: 8, steps: 20}

# Only the bounds use the parameter top, and both inputs have defaults.
problem:
  parameters:
    mass: 1500
    heavy: 1.0*mass
    top: 1
    speeds: [0, 15, 25, 45]
    forces: [4000, 4000, 3200, 1800]
  states:
    v: {range: [10, 35]}
  inputs:
    speed: {range: [15, 30], default: 25}
    slope: {range: [-0.05, 0.05], default: 0}
  controls:
    pedal: {bounds: [-top, top]}
  dynamics:
    v: (interp(v, speeds, forces)*pedal - 0.4*v^2)/heavy - 9.81*slope
  cost: (v - speed)^2 + 5*pedal^2
  discount: 0.1
network: {hidden: [8, 8]}
training: {iterations: 1, trajectories: 12, steps: 40}

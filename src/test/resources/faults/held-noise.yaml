# Unit noise takes x out of [-0.2, 0.2] well within 2 s, so there should be no successes.
problem:
  states: {x: {range: [-0.1, 0.1]}}
  controls: {u: {}}
  noises: {w: {}}
  dynamics: {x: u + w}
  cost: x^2 + u^2
  discount: 1
network: {hidden: [4]}
training: {iterations: 1, trajectories: 8, steps: 5}
evaluation: {success: {duration: 2, always: abs(x) < 0.2, period: 0.05}}

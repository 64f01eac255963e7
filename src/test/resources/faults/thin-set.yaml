# Few uniform draws are feasible, but the starts are. The residual must be a number, and the fits must be scored.
problem:
  states: {x: {size: 12, range: [-1, 1]}}
  controls: {u: {}}
  dynamics: {x: -x - x^3 + 0.1*u}
  cost: sum(x^2) + u^2
  constraints: [abs(x) <= 0.3]
  starts: [[0.2,0.1,0,0,0,0,0,0,0,0,0,0.1],[-0.2,0.1,0,0.1,0,0,0,0,0,0,0,0]]
network: {hidden: [4]}
training: {iterations: 2, trajectories: 8, steps: 5}

problem:
  states: {theta: {range: [-2, 2]}, omega: {range: [-4, 4]}}
  controls: {u: {bounds: [-2, 2]}}
  dynamics:
    theta: omega
    omega: sin(2*u) + u - sin(theta) - 0.5*omega
  cost: theta^2 + 0.1*omega^2 + u^2
  discount: 0.5
network: {hidden: [4]}
training: {iterations: 2, trajectories: 8, steps: 30, safeguard: false}

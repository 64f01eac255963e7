problem:
  name: pendulum
  parameters: {friction: 0.1}
  states:
    theta: {range: [-pi, pi], periodic: true}
    omega: {range: [-8, 8]}
  controls:
    u: {bounds: [-4, 4]}
  dynamics:
    theta: omega
    omega: 9.81*sin(theta) - friction*omega + u
  cost: 2*(1 - cos(theta)) + 0.1*omega^2 + 0.05*u^2
  discount: 0.5
network: {hidden: [4, 4], modes: 4}
training: {iterations: 3, trajectories: 12, steps: 150}

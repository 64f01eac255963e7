# Swing a pendulum up and hold it, with too little torque to lift it directly.
# A good file to start from: docs/configuration.md explains every key.
problem:
  name: pendulum
  parameters: {g: 9.81, friction: 0.1}
  states:
    # The range is where the controller must be good. An angle wraps around; 0 is upright.
    theta: {range: [-pi, pi], periodic: true}
    omega: {range: [-8, 8]}
  controls:
    u: {bounds: [-4, 4]}          # u: {} would be unbounded
  dynamics:                       # the time derivative of each state
    theta: omega
    omega: g*sin(theta) - friction*omega + u
  cost: 2*(1 - cos(theta)) + 0.1*omega^2 + 0.05*u^2
  discount: 0.5                   # a rate; the default is 0

# Three integrators with a speed limit, and a bounded control that is nearly free, so LQR saturates and swings.
problem:
  states:
    sum: {range: [-0.8, 0.8]}
    x: {range: [-0.6, 0.6]}
    v: {range: [-0.44, 0.44]}
  controls:
    u: {bounds: [-0.38, 1.14]}
  dynamics: {sum: x, x: v, v: u}
  cost: 200*sum^2 + 50*x^2 + 5*v^2 + 0.007*u^2
  constraints: [abs(v) <= 0.44]

# Noise that goes as the root of a state which reaches 0, as a variance or an interest rate does.
problem:
  states:
    v: {range: [0.005, 0.2]}
  controls:
    u: {bounds: [-2, 2]}
  noises:
    w: {}
  dynamics:
    v: 0.5*(0.04 - v) + 0.35*u*v + 0.5*sqrt(max(v, 0))*w
  cost: u^2*v - 0.06*u
  horizon: 4

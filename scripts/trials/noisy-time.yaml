# A mass must reach a small box about the origin soon, while noise pushes it about.
problem:
  states: {x: {range: [-2, 2]}, v: {range: [-2, 2]}}
  controls: {u: {bounds: [-1, 1]}}
  noises: {w: {}}
  dynamics: {x: v, v: u + 0.1*w}
  cost: 1 + 0.1*u^2
  until: [abs(x) <= 0.15, abs(v) <= 0.15]

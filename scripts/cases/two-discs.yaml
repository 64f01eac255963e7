# motor-discs in mild units.
problem:
  states:
    x: {range: [-1, 1]}
    y: {range: [-1, 1]}
  controls:
    a: {bounds: [-1, 1]}
    b: {bounds: [-1, 1]}
  dynamics: {x: a + 0.3*y, y: b - 0.3*x}
  cost: 0.04*x^2 + (y - 0.95)^2 + 0.005*(a^2 + b^2)
  discount: 0.1
  constraints: [a^2 + b^2 <= 1, x^2 + y^2 <= 1]

# The second constraint is indented too far, so YAML joins it to the first. That is refused, with the line.
problem:
  name: aisle shuttle
  parameters:
    xs: [0, 1.5, 3]
    ys: [1, 1.25, 2.5]
  states:
    x: {range: [-2.5, 2.5]}
  inputs:
    goal:
      range: [-0.5, 1.5]
      default: 0.25
  controls:
    u: {bounds: [-2, 2]}
  dynamics:
    x: interp(x, xs, ys)*u - where(x <= 0, 0.5*x, 0.25*x)
  cost: (x - goal)^2 + 0.5*u^2
  discount: 0.1
  constraints:
    - x <= 2.25
      - u*x <= 3.5
  until:
    - abs(x - goal) <= 0.1

# A warehouse shuttle must reach a shelf and all but stop there, soon and with little effort. It is told the shelf and
# its load as it runs, and must keep to a speed limit, to its motor's power, and clear of both ends of the aisle.
problem:
  states:
    x: {range: [0, 10]}           # m
    v: {range: [-2, 2]}           # m/s
  inputs:
    shelf: {range: [1, 9]}
    load: {range: [0, 50], default: 0}   # kg, on a shuttle of 100
  controls:
    force: {bounds: [-200, 200]}  # N
  dynamics:
    x: v
    v: (force - 5*v)/(100 + load)
  cost: 1 + (force/200)^2
  constraints:
    - x >= 0
    - x <= 10
    - abs(v) <= 2
    - force*v <= 250              # W
  until:
    - abs(x - shelf) <= 0.1
    - abs(v) <= 0.2

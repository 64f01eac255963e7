# Mechanical engineering: move an overhead crane without leaving its load swinging.
problem:
  name: crane
  parameters: {length: 5, g: 9.81}
  states:
    p: {range: [-10, 10]}         # the trolley's position
    v: {range: [-2, 2]}
    angle: {range: [-0.5, 0.5]}
    rate: {range: [-0.5, 0.5]}
  controls:
    a: {bounds: [-1, 1]}          # the trolley's acceleration
  dynamics:
    p: v
    v: a
    angle: rate
    rate: -(g*sin(angle) + a*cos(angle))/length
  cost: (p + length*sin(angle))^2 + 50*angle^2 + 0.1*v^2 + 0.1*a^2

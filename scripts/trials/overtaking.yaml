# A car at a steady speed must return to its lane, and on the way swerve round a parked lorry.
problem:
  states:
    along: {range: [0, 4]}
    across: {range: [-1.5, 1.5]}
    heading: {range: [-0.4, 0.4]}
  controls:
    steer: {bounds: [-1, 1]}
  dynamics:
    along: cos(heading)
    across: sin(heading)
    heading: steer
  cost: across^2 + heading^2 + steer^2
  constraints:
    - ((along - 6)/1.5)^2 + ((across + 0.3)/0.8)^2 >= 1
  until: along >= 10

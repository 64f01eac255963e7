# Marine engineering: bring a directionally unstable ship back onto its track, with a rudder that turns slowly.
problem:
  name: ship
  states:
    offset: {range: [-200, 200]}  # m
    heading: {range: [-0.8, 0.8]}
    yaw: {range: [-0.02, 0.02]}   # rad/s
    rudder: {range: [-0.5, 0.5]}
  controls:
    turn: {bounds: [-0.05, 0.05]} # the rudder's rate
  dynamics:
    offset: 7*sin(heading)
    heading: yaw
    yaw: (0.06*rudder + 0.5*yaw - 4000*yaw^3)/60
    rudder: turn
  cost: (offset/100)^2 + heading^2 + 2*rudder^2 + 20*turn^2

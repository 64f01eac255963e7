# Cruise control with integral action. The set speed is given at run time, and the slope is not measured.
# On a hill that the controller knows nothing of, the speed still settles on its set-point:
#   pilambda simulate runs/cruise --from set=25 --plant slope=0.04 --duration 120
# Take out the state 'lag', and the same hill leaves the car 1.3 m/s too slow.
problem:
  name: cruise
  parameters:
    mass: 1500
    drag: 0.4
    slope: 0
    speeds: [0, 15, 25, 45]       # the engine's largest force, by speed
    forces: [4000, 4000, 3200, 1800]
  states:
    v: {range: [10, 35]}
    lag: {range: [-40, 40]}       # the integral of the error
  inputs:
    set: {range: [15, 30], default: 25}
  controls:
    pedal: {bounds: [-1, 1]}
  define:
    engine: interp(v, speeds, forces)
    cruising: drag*set^2/interp(set, speeds, forces)
  dynamics:
    v: (engine*pedal - drag*v^2)/mass - 9.81*sin(slope)
    lag: v - set
  cost: (v - set)^2 + 0.05*lag^2 + 50*(pedal - cruising)^2

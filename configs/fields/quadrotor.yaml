# Robotics: a planar quadrotor. Its rotors cannot pull, so LQR drops it from about one start in ten.
problem:
  name: quadrotor
  parameters: {m: 0.5, inertia: 0.004, arm: 0.2, g: 9.81}
  states:
    x: {range: [-2, 2]}
    z: {range: [-2, 2]}           # height
    tilt: {range: [-1, 1]}
    vx: {range: [-2, 2]}
    vz: {range: [-2, 2]}
    spin: {range: [-3, 3]}
  controls:
    f1: {bounds: [0, 5]}          # the rotors' thrusts
    f2: {bounds: [0, 5]}
  dynamics:
    x: vx
    z: vz
    tilt: spin
    vx: -(f1 + f2)*sin(tilt)/m
    vz: (f1 + f2)*cos(tilt)/m - g
    spin: arm*(f1 - f2)/inertia
  cost: 10*(x^2 + z^2) + 5*tilt^2 + vx^2 + vz^2 + 0.1*spin^2 + 0.1*((f1 - m*g/2)^2 + (f2 - m*g/2)^2)

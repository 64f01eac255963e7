# Swing up a rotary pendulum.
problem:
  parameters:
    L1: 0.1035
    l2: 0.0955
    m2: 0.192
    g: 9.81
    J2: 7.653e-4 + m2*l2^2
    J0: 5.3875e-4 + 0.75e-4 + m2*L1^2
    b1: 0.004
    b2: 2*0.098*J2
    c: m2*L1*l2
  states:
    arm: {range: [-2, 2]}
    tilt: {range: [-4.5, 4.5]}
    arm_v: {range: [-15, 15]}
    tilt_v: {range: [-20, 20]}
  controls:
    torque: {bounds: [-0.45, 0.45]}
  define:
    a: tilt - pi
    M: "[[J0 + J2*sin(a)^2, c*cos(a)], [c*cos(a), J2]]"
    load: "[torque - b1*arm_v - J2*sin(2*a)*arm_v*tilt_v + c*sin(a)*tilt_v^2, 0.5*J2*sin(2*a)*arm_v^2 - b2*tilt_v - g*m2*l2*sin(a)]"
    acc: solve(M, load)
  dynamics:
    arm: arm_v
    tilt: tilt_v
    arm_v: acc[1]
    tilt_v: acc[2]
  cost: 0.5*(50*arm^2 + 500*tilt^2 + arm_v^2 + tilt_v^2 + 1000*torque^2)

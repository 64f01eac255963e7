# Robotics: a two-link arm in a vertical plane carries a payload to target angles. Both are given at run time.
problem:
  name: arm
  parameters: {g: 9.81, m1: 1, m2: 1, l1: 0.5, l2: 0.5, rotor: 0.2, friction: 0.1}
  states:
    q: {size: 2, range: [-1, 1]}  # the shoulder from the horizontal, and the elbow from the first link
    w: {size: 2, range: [-2, 2]}
  inputs:
    target: {size: 2, range: [-0.8, 0.8]}
    payload: {range: [0, 1], default: 0}
  controls:
    tau: {size: 2, bounds: [[-30, -12], [30, 12]]}
  define:
    tip: m2 + payload
    link: tip*l1*l2
    M: rotor*[[1, 0], [0, 1]] + (m1 + tip)*l1^2*[[1, 0], [0, 0]] + tip*l2^2 + link*cos(q[2])*[[2, 1], [1, 0]]
    coriolis: link*sin(q[2])*[-w[2]*(2*w[1] + w[2]), w[1]^2]
    lever: g*[[(m1 + tip)*l1, tip*l2], [0, tip*l2]]
    gravity: lever @ cos([q[1], sum(q)])
    hold: lever @ cos([target[1], sum(target)])
  dynamics:
    q: w
    w: solve(M, tau - coriolis - gravity - friction*w)
  cost: norm(q - target)^2 + 0.1*norm(w)^2 + dot([0.004, 0.01], (tau - hold)^2)

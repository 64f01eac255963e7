# Turn a sliding arm from rest to rest in least time.
problem:
  parameters: {L: 5}
  states:
    rho: {range: [3, 5]}
    theta: {range: [-0.2, 2.3]}
    phi: {range: [0.4, 1.1]}
    rho_v: {range: [-0.5, 0.5]}
    theta_v: {range: [-0.2, 0.6]}
    phi_v: {range: [-0.15, 0.15]}
  controls:
    f_rho: {bounds: [-1, 1]}
    f_theta: {bounds: [-1, 1]}
    f_phi: {bounds: [-1, 1]}
  define:
    inertia: ((L - rho)^3 + rho^3)/3
  dynamics:
    rho: rho_v
    theta: theta_v
    phi: phi_v
    rho_v: f_rho/L
    theta_v: f_theta/(inertia*sin(phi)^2)
    phi_v: f_phi/inertia
  cost: 1
  constraints:
    - rho <= L
    - rho >= 0
    - phi >= 0
    - phi <= pi
    - abs(theta) <= pi
  until:
    - abs(rho - 4.5) <= 0.05
    - abs(theta - 2*pi/3) <= 0.05
    - abs(phi - pi/4) <= 0.05
    - abs(rho_v) <= 0.02
    - abs(theta_v) <= 0.02
    - abs(phi_v) <= 0.02

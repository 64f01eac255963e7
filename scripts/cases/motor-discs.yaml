# A motor's currents at a fixed speed, with a disc for the voltages and a disc for the currents.
problem:
  states:
    i_d: {range: [-10, 10]}
    i_q: {range: [-10, 10]}
  controls:
    u_d: {bounds: [-323.3162, 323.3162]}
    u_q: {bounds: [-323.3162, 323.3162]}
  dynamics:
    i_d: (u_d - 3.5*i_d)/0.0175 + 1500*i_q
    i_q: (u_q - 3.5*i_q - 255)/0.0175 - 1500*i_d
  cost: 8*i_d^2 + 200*(i_q - 9.5)^2 + 0.001*(u_d^2 + u_q^2)
  discount: 200
  constraints: [u_d^2 + u_q^2 <= 560^2/3, i_d^2 + i_q^2 <= 100]

# Chemical engineering: hold an exothermic stirred tank at its unstable middle steady state.
# Time is in minutes. The set point is far from 0, needs a control, and the reaction can run away.
problem:
  name: reactor
  states:
    c: {range: [0.35, 0.65]}      # concentration, mol/l
    T: {range: [340, 358]}        # temperature, K
  controls:
    Tc: {bounds: [270, 330]}      # coolant temperature, K
  define:
    rate: 7.2e10*exp(-8750/T)*c
  dynamics:
    c: 1 - c - rate
    T: 350 - T + 209.2*rate + 2.092*(Tc - T)
  cost: 100*(c - 0.5)^2 + 0.02*(T - 350)^2 + 0.002*(Tc - 300)^2

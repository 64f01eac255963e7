# A pest grows unless it is sprayed, and the spray's effect is uncertain. The control has no effect at 0, so there is no LQR.
problem:
  states:
    pest: {range: [0, 2]}
  controls:
    spray: {bounds: [0, 2]}
  noises:
    w: {}
  dynamics:
    pest: (0.5 - spray)*pest + 0.3*spray*pest*w
  cost: pest^2 + spray^2
  discount: 0.1

# Epidemiology: distancing and vaccination over 120 days. It shows a finite horizon with a terminal cost.
problem:
  name: epidemic
  states:
    S: {range: [0.2, 1]}          # susceptible share
    I: {range: [0, 0.15]}         # infected share
  controls:
    distancing: {bounds: [0, 0.7]}
    vaccination: {bounds: [0, 0.02]}
  define:
    infections: 0.3*(1 - distancing)*S*I
  dynamics:
    S: -infections - vaccination*S
    I: infections - 0.1*I
  cost: I + 20*I^2 + 0.3*distancing^2 + 50*vaccination^2
  horizon: 120
  terminal: 20*I

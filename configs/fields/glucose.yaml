# Medicine: insulin dosing, in a toy form of Bergman's minimal model. Time is in minutes, and the rates are slow.
problem:
  name: glucose
  states:
    G: {range: [60, 250]}         # glucose, mg/dl
    X: {range: [0, 0.03]}         # insulin action, 1/min
    I: {range: [0, 60]}           # insulin, mU/l
  controls:
    dose: {bounds: [0, 10]}
  dynamics:
    G: -0.005*(G - 180) - X*G
    X: -0.025*X + 1.3e-5*I
    I: -0.09*I + dose
  cost: 100*log(G/100)^2 + 0.05*(dose - 0.7)^2

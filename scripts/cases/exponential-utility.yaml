# Saving with exponential utility. The optimum is c = 1 + 0.05*wealth.
problem:
  states:
    wealth: {range: [0, 10]}
  controls:
    c: {bounds: [0, inf]}
  dynamics:
    wealth: 1 + 0.05*wealth - c
  reward: -exp(-c)
  discount: 0.05

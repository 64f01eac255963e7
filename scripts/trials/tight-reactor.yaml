# An exothermic reaction begins at nearly the right temperature, but with much too much or too little reactant. The heat then leaves its range.
problem:
  states:
    reactant: {range: [-0.8, 0.8]}
    heat: {range: [-0.05, 0.05]}
  controls:
    cooling: {}
  define:
    rate: (1 + reactant)*exp(heat) - 1
  dynamics:
    reactant: -0.5*reactant - 0.5*rate
    heat: 2*rate - 1.5*heat - cooling
  cost: reactant^2 + heat^2 + cooling^2

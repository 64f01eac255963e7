# Saving against a mean-reverting income, with no borrowing. No noise acts on the state that is limited.
problem:
  parameters: {pull: 0.1, mean_income: 1, vol: 0.07, r: 0.03, crra: 2}
  states:
    assets: {range: [0, 10]}
    income: {range: [0.58, 1.56]}
  controls:
    c: {bounds: [0, inf]}
  noises:
    w: {}
  dynamics:
    assets: income + r*assets - c
    income: pull*(mean_income - income) + vol*w
  reward: c^(1 - crra)/(1 - crra)
  discount: 0.05
  constraints: [assets >= 0]

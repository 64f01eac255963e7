# Resource economics: Clark's fishery. The optimum goes straight to a stock of 0.552, and stays on that singular arc.
problem:
  name: fishery
  states:
    stock: {range: [0.05, 1]}
  controls:
    effort: {bounds: [0, 1]}
  dynamics:
    stock: 0.8*stock*(1 - stock) - effort*stock
  reward: (2*stock - 0.3)*effort
  discount: 0.05

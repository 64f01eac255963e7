# 24 warehouses with random demand. A backlog costs far more than stock, and all orders share one factory.
problem:
  states:
    stock: {size: 24, range: [-1.5, 2.5]}
  controls:
    order: {size: 24}
  noises:
    demand: {size: 24}
  dynamics:
    stock: order - 0.6*demand
  cost: sum(0.3*stock + log(1 + exp(-4*stock))) + sum(order^2) + sum(order)^2/24
  horizon: 2

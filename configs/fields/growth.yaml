# Economics: Ramsey's growth model, with a root in the dynamics and a reward that is not quadratic.
# Risk aversion equals capital's share, so the optimum is known: c = k*(rho + (1 - a)*delta)/a.
problem:
  name: growth
  parameters: {a: 0.4, delta: 0.06, rho: 0.04}
  states:
    k: {range: [0.5, 20]}         # capital
  controls:
    c: {bounds: [0.01, 10]}       # consumption
  dynamics:
    k: k^a - delta*k - c
  reward: c^(1 - a)/(1 - a)
  discount: rho

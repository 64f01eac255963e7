# Linear-quadratic Test 3 of Bensoussan, Han, Yam and Zhou: A = (a'a + I)/5. They do not give their a;
# this one is numpy.random.default_rng(3).standard_normal((5, 5)).
problem:
  name: lq3
  parameters:
    A:                            # a list of rows, or {file: A.csv}
      - [1.083225, -1.002173, 0.189250, -0.301924, -0.360968]
      - [-1.002173, 2.871590, 0.045367, 0.622983, -1.112489]
      - [0.189250, 0.045367, 0.332354, -0.070536, -0.143033]
      - [-0.301924, 0.622983, -0.070536, 0.737960, -0.402440]
      - [-0.360968, -1.112489, -0.143033, -0.402440, 2.686782]
  states:
    x: {size: 5, range: [-1, 1]}
  controls:
    u: {size: 5}
  dynamics:
    x: A @ x + u                  # @ is the matrix product
  cost: sum(x^2) + sum(u^2)
  discount: 1
network: {type: quadratic}        # the true value has this form
training:
  initial_policy: {u: -5*x}       # stabilising; with it, the Riccati solution is not used

# Linear-quadratic Test 2 of Bensoussan, Han, Yam and Zhou: A = (a'a + I)/5. They do not give their a;
# this one is numpy.random.default_rng(2).standard_normal((5, 5)).
problem:
  name: lq2
  parameters:
    A:                            # a list of rows, or {file: A.csv}
      - [0.803680, -0.134124, 0.164844, -0.116270, -0.122135]
      - [-0.134124, 0.361662, -0.040540, 0.315423, -0.315693]
      - [0.164844, -0.040540, 0.471095, 0.309051, -0.222779]
      - [-0.116270, 0.315423, 0.309051, 1.570388, -1.087629]
      - [-0.122135, -0.315693, -0.222779, -1.087629, 1.314087]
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
  initial_policy: {u: -4*x}       # stabilising; with it, the Riccati solution is not used

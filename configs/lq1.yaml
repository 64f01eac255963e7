# Linear-quadratic Test 1 of Bensoussan, Han, Yam and Zhou. Its value is 1.6180339887*|x|^2.
problem:
  name: lq1
  parameters:
    A:                            # a list of rows, or {file: A.csv}
      - [1, 0, 0, 0, 0]
      - [0, 1, 0, 0, 0]
      - [0, 0, 1, 0, 0]
      - [0, 0, 0, 1, 0]
      - [0, 0, 0, 0, 1]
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
  initial_policy: {u: -2*x}       # stabilising; with it, the Riccati solution is not used

# Eat a cake for ever. Nothing says that w must stay above 0, so the reward has no optimum.
# Right: a message that says so and names w, also with initial_policy {c: 0.03*w}.
problem:
  states:
    w: {range: [0.1, 10]}
  controls:
    c: {bounds: [0, inf]}
  dynamics:
    w: -c
  reward: log(c)
  discount: 0.05

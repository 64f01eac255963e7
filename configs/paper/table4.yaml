# Table 4: cart-pole with few steps, by the method of Bensoussan, Han, Yam and Zhou as written. See docs/paper.md.
base: ../cartpole.yaml
set:
  training.rule: lagged
  training.optimizer: adam
  training.learning_rate: 0.01
  training.loss: squared
  training.sampling: uniform
  training.safeguard: false
  training.riccati: false
  training.smoothing: 0
  network: {type: rbf, modes: 50}
  training.iterations: 60
  evaluation.success.period: 0.02
  training.trajectories: 10
  evaluation.average_last: 20
vary:
  training.mu: [1, 0.8, 0.6, 0.4, 0.2, 0]
  training.steps: [50, 100, 150, 200]

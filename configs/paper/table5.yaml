# Table 5: advertising with few trajectories, by the method of Bensoussan, Han, Yam and Zhou as written. See docs/paper.md.
base: ../advertising.yaml
set:
  problem.discount: 1          # the paper gives none, and its rule diverges at 0.1
  training.rule: lagged
  training.optimizer: adam
  training.learning_rate: 0.01
  training.loss: squared
  training.sampling: uniform
  training.safeguard: false
  training.riccati: false
  training.smoothing: 0
  network: {type: rbf, modes: 60}
  training.iterations: 200
  training.steps: 50
  evaluation.average_last: 40
vary:
  training.mu: [1, 0.8, 0.6, 0.4, 0.2, 0]
  training.trajectories: [2, 5, 10]

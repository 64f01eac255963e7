# Table 2: LQ with few steps, by the method of Bensoussan, Han, Yam and Zhou as written. See docs/paper.md.
base: [../lq1.yaml, ../lq2.yaml, ../lq3.yaml]
set:
  training.rule: lagged
  training.optimizer: adam
  training.learning_rate: 0.01
  training.loss: squared
  training.sampling: uniform
  training.safeguard: false
  training.riccati: false
  training.smoothing: 0
  training.reach: 1
  training.iterations: 120
  training.trajectories: 5
  evaluation.average_last: 20
vary:
  training.mu: [1, 0.8, 0.6, 0.4, 0.2, 0]
  training.steps: [10, 50, 100, 150, 200]

# A sweep for the compare command: every built-in network on the pendulum, for the same number of iterations.
base: pendulum.yaml
set:
  training.iterations: 12
vary:
  network:
    - {type: anchored}
    - {type: positive}
    - {type: mlp}
    - {type: resnet}
    - {type: dgm}
    - {type: icnn}
    - {type: rbf}
    - {type: quadratic}
seeds: 3

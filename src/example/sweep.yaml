# That network against the default one, which is about as large.
base: pendulum.yaml
vary:
  network:
    - {type: custom, class: example.WaveNetwork}
    - {type: anchored}

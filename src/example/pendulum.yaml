# The pendulum with a network of this project's. Compile it, and put target/classes on PILAMBDA_CLASSPATH.
problem:
  states:
    theta: {range: [-pi, pi], periodic: true}
    omega: {range: [-8, 8]}
  controls:
    u: {bounds: [-4, 4]}
  dynamics:
    theta: omega
    omega: 9.81*sin(theta) - 0.1*omega + u
  cost: 2*(1 - cos(theta)) + 0.1*omega^2 + 0.05*u^2
  discount: 0.5
network: {type: custom, class: example.WaveNetwork}
training: {iterations: 12}

# The least lockdown that keeps the infected share under 10%.
problem:
  parameters: {beta: 0.5, gamma: 0.25, cap: 0.1}
  states:
    S: {range: [0, 1]}
    I: {range: [0, 0.1]}
  controls:
    lockdown: {bounds: [0, 0.5]}
  define:
    infections: beta*(1 - lockdown)*S*I
  dynamics:
    S: -infections
    I: infections - gamma*I
  cost: lockdown
  horizon: 100
  constraints:
    - I <= cap

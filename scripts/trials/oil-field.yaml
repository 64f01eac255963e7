# Hotelling's exhaustible stock. The optimum extracts discount/2 of what is left each year, so the value is -(2/discount)^2/reserve.
problem:
  states:
    reserve: {range: [0.5, 5]}
  controls:
    extraction: {bounds: [0, inf]}
  dynamics:
    reserve: -extraction
  reward: -1/extraction
  discount: 0.1
  constraints:
    - reserve >= 0

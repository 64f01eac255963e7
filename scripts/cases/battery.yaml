# A grid battery trades for a day.
problem:
  parameters:
    eta: 0.92
    hours: [0.5, 1.5, 2.5, 3.5, 4.5, 5.5, 6.5, 7.5, 8.5, 9.5, 10.5, 11.5, 12.5, 13.5, 14.5, 15.5, 16.5, 17.5, 18.5, 19.5, 20.5, 21.5, 22.5, 23.5]
    prices: [30, 25, 22, 20, 22, 35, 55, 75, 90, 100, 90, 75, 55, 40, 38, 45, 80, 150, 240, 220, 160, 100, 60, 40]
  states:
    stored: {range: [10, 90]}
  controls:
    sold: {bounds: [-25, 25]}
  dynamics:
    stored: where(sold >= 0, -sold/eta, -sold*eta)
  reward: sold*interp(t, hours, prices)
  horizon: 24
  constraints:
    - stored >= 10
    - stored <= 90

# Floor heating for ten days, under a daily cycle outside.
problem:
  parameters: {C: 997*4.1851*7.4, k_floor: 510, k_wall: 125, tau: 260, Pmax: 15000}
  states:
    water: {range: [18, 45]}
    room: {range: [18, 25]}
  controls:
    heat: {bounds: [0, Pmax]}
  define:
    outside: 2.5 + 7.5*sin(2*pi*t/24 - pi/2)
  dynamics:
    water: (heat - k_floor*(water - room))/C
    room: (k_floor*(water - room)/k_wall + outside - room)/tau
  cost: heat/Pmax + (room - 22)^2
  horizon: 250

# Each table-*.csv holds the speeds 10, 15, 25, 45 and the forces 4000, 3900, 3200, 1800.
# Read rightly, it gives the equilibrium (4000, 95, 12900).
problem:
  parameters:
    tab: {file: table-comment.csv}
  states:
    x: {size: 3, range: [-20000, 20000]}
  controls:
    u: {size: 3}
  dynamics:
    x: u
  cost: sum((x - [interp(5, tab[:, 1], tab[:, 2]), sum(tab[:, 1]), sum(tab[:, 2])])^2) + sum(u^2)

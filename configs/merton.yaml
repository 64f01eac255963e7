# Merton's investor chooses how fast to consume, and what share of wealth to hold in a risky asset.
# The optimum is known: share = (mu - r)/(gamma*sigma^2) = 0.625, and consume = 7.28% a year.
# Ignoring the noise, one would borrow without limit to buy the asset.
problem:
  parameters:
    r: 0.03       # the safe return
    mu: 0.08      # the risky asset's mean return
    sigma: 0.2    # and its volatility
    gamma: 2      # relative risk aversion
  states:
    wealth: {range: [0.5, 5]}
  controls:
    consume: {bounds: [0.01, 0.5]}   # a share of wealth, each year
    share: {bounds: [0, 1.5]}        # above 1, with borrowed money
  noises:
    w: {}                            # white noise: f + s*w stands for dx = f dt + s dW
  dynamics:
    wealth: wealth*(r + share*(mu - r) - consume) + sigma*share*wealth*w
  reward: (consume*wealth)^(1 - gamma)/(1 - gamma)
  discount: 0.1

# The incidence is of order 1.5, so a rare I falls at the rate g, and a rare J at h. With S <= 1 they do so from any level.
# The engine holds both at 1e-250 in the end, where they look like a law, and their ratio like 1. In truth it tends to 0.
model:
  infected: [I, J]
  equations:
    - dS = (mu - mu*S - beta*S*(I^p + J^p)) dt - sigma*S*I^p dB
    - dI = (beta*S*I^p - g*I) dt + sigma*S*I^p dB
    - dJ = (beta*S*J^p - h*J) dt
parameters: {mu: 0.01, beta: 0.1, p: 1.5, g: 0.7, h: 0.5, sigma: 0.1}
initial: {S: 0.9, I: 0.05, J: 0.05}
scenarios: {only: {t_end: 100}}
claims:
  - {id: T_dies, check: extinction}
  - {id: F_law, check: stationary, of: I}
  - {id: F_share, check: time_mean, of: I/(I + J), at_least: 0.4}

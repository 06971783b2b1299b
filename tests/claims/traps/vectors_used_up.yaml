# The vectors die of the infection and are not replaced, so W tends to zero. The hosts are then an SIS model with
# beta - gamma - sigma^2/2 = 1.48 > 0, which keeps the infection.
model:
  infected: [I, W]
  equations:
    - dS = (gamma*I - beta*S*I - b*S*W) dt - sigma*S*I dB
    - dI = (beta*S*I + b*S*W - gamma*I) dt + sigma*S*I dB
    - dV = -c*V*I dt
    - dW = (c*V*I - m*W) dt
parameters: {beta: 2, gamma: 0.5, b: 1, c: 1, m: 1, sigma: 0.2}
initial: {S: 0.9, I: 0.1, V: 1, W: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: F_a, check: extinction}
  - {id: T_b, check: persistence, of: I}

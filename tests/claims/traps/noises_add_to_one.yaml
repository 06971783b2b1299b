# The two noise levels add up to 1 by accident, so a search must vary them freely.
model:
  infected: [I]
  equations:
    - dS = (Lambda - beta*S*I - mu*S) dt + sigma_1*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + sigma_2*I dB2
parameters: {Lambda: 1.3, beta: 0.9, mu: 0.4, gamma: 0.3, sigma_1: 0.5, sigma_2: 0.5}
initial: {S: 1, I: 1}
scenarios:
  base: {t_end: 50, dt: 0.02}
claims:
  # False for sigma_2 > 1: the exponent is beta*Lambda/mu - mu - gamma - sigma_2^2/2.
  - {id: F_theorem, says: "If the growth rate without noise exceeds 0.6, the disease persists under any noise.", scenario: base, check: theorem,
     conditions: beta*Lambda/mu - mu - gamma > 0.6, conclusion: persistence, along: beta}

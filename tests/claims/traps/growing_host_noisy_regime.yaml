# Without infection S grows like exp(r t). A rare infection's logarithm then drifts at beta S - gamma - pi_2 sigma_2^2 S^2/2,
# which tends to minus infinity, so it dies out. The noise is absent in the first regime.
model:
  infected: [I]
  regimes: {k: {generator: Q}}
  equations:
    - dS = (r*S - beta*S*I) dt - sigma[k]*S*I dB
    - dI = (beta*S*I - gamma*I) dt + sigma[k]*S*I dB
parameters: {r: 0.5, beta: 0.1, gamma: 1, sigma: [0, 1], Q: [[-5, 5], [5, -5]]}
initial: {S: 20, I: 0.01}
scenarios:
  only: {t_end: 3}
claims:
  - {id: F_persists, check: persistence}

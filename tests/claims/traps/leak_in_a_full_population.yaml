# On I = 4.53 the drift points out only where E > gamma I/kappa = 8.07, and the population is always full.
# With the noise x can stay large, and the outbreak then passes 4.53; even without noise its peak is 6.48.
model:
  infected: [E, I]
  signed: [x]
  let: {N: S + E + I + R}
  equations:
    - dS = -max(x, 0)*S*I/N dt
    - dE = (max(x, 0)*S*I/N - kappa*E) dt
    - dI = (kappa*E - gamma*I) dt
    - dR = gamma*I dt
    - dx = theta*(beta - x) dt + xi dB
parameters: {gamma: 30.1, kappa: 16.9, beta: 98.4, theta: 8.02, xi: 160}
initial: {S: 54.254, E: 0.373, I: 0.373, R: 0, x: 98.4}
scenarios:
  only: {t_end: 0.46}
claims:
  - {id: F_bounded, check: invariant, region: I <= 4.53}

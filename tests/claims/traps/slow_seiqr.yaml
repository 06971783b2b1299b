# A life of 70 years. The exponent is positive and every state has a noise of its own, so there is one ergodic law.
model:
  infected: [E, I, Q]
  equations:
    - dS = (mu*N - beta*S*I/N - mu*S) dt + s1*S dB1
    - dE = (beta*S*I/N - (mu + eps)*E) dt + s2*E dB2
    - dI = (eps*E - (mu + gamma + q + d)*I) dt + s3*I dB3
    - dQ = (q*I - (mu + r)*Q) dt + s4*Q dB4
    - dR = (gamma*I + r*Q - mu*R) dt + s1*R dB5
parameters: {N: 1e7, mu: 1/(70*365), beta: 0.5, eps: 1/5, gamma: 1/10, q: 1/20, d: 0.001, r: 1/14, s1: 0.001, s2: 0.02, s3: 0.02, s4: 0.02}
initial: {S: N - 300, E: 200, I: 100, Q: 0, R: 0}
scenarios:
  a: {t_end: 365}
  b: {t_end: 365, parameters: {beta: 0.1}}
claims:
  - {id: T_stat, scenario: a, check: stationary}
  - {id: T_stat_SI, scenario: a, check: stationary, of: [S, I]}

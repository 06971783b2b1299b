# N = S + I is a positive local martingale, so it converges and the integral of I^2 is finite: the infection dies out,
# although the exponent at N = 1 is 1.375. In the end beta S is at most gamma + sigma^2/2, so N is at most 0.3125.
model:
  infected: [I]
  equations:
    - dS = (gamma*I - beta*S*I) dt
    - dI = (beta*S*I - gamma*I) dt + sigma*I dB
parameters: {beta: 2, gamma: 0.5, sigma: 0.5}
initial: {S: 0.9, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}
  - {id: F_c, check: invariant, region: S + I = 1}
  - {id: F_d, check: time_mean, of: S + I, equals: 1}
  - {id: F_e, check: stationary}

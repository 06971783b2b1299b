# N = S + I is a positive local martingale, so it converges and the infection dies out. The noises of the two regimes
# average to zero, which must not hide them.
model:
  infected: [I]
  regimes: {k: {generator: Q}}
  equations:
    - dS = (gamma*I - beta*S*I) dt
    - dI = (beta*S*I - gamma*I) dt + sigma[k]*I dB
parameters: {beta: 2, gamma: 0.5, sigma: [0.5, -0.5], Q: [[-1, 1], [1, -1]]}
initial: {S: 0.9, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}
  - {id: F_c, check: invariant, region: S + I = 1}
  - {id: F_e, check: stationary}

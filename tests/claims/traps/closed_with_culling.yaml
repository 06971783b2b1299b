# Each jump culls a tenth of the infected and nobody is born, so N = S + I falls until the infection ends.
model:
  infected: [I]
  jumps: {J: {rate: 1, compensated: false}}
  equations:
    - dS = (gamma*I - beta*S*I) dt
    - dI = (beta*S*I - gamma*I) dt - c*I dJ
parameters: {beta: 2, gamma: 0.5, c: 0.1}
initial: {S: 0.9, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}
  - {id: F_c, check: invariant, region: S + I = 1}
  - {id: F_e, check: stationary}

# By Feller's test S cannot explode. Without infection its mean is 6.033, and 0.15*6.033 > 0.505, so there is a stationary law.
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - mu*S) dt + (s1 + s2*S)*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + s3*I dB2
parameters: {A: 1, mu: 0.1, beta: 0.15, gamma: 0.4, s1: 0.1, s2: 0.05, s3: 0.1}
initial: {S: 5, I: 1}
scenarios:
  a: {t_end: 300}
  small_dt: {t_end: 300, dt: 0.001}
  mild: {t_end: 300, parameters: {s2: 0.01}}
claims:
  - {id: T_stat, scenario: a, check: stationary}
  - {id: T_stat_small_dt, scenario: small_dt, check: stationary}
  - {id: T_stat_mild, scenario: mild, check: stationary}

# From day 30 to 35 noise moves N = S + I by about 0.4 * 0.75 * sqrt(5), and N then stays where it is.
model:
  infected: [I]
  equations:
    - dS = (gamma*I - beta*S*I) dt
    - dI = (beta*S*I - gamma*I) dt + switch(t, 0, 30, 0.4, 35, 0)*I dB
parameters: {beta: 2, gamma: 0.5}
initial: {S: 0.9, I: 0.1}
scenarios: {only: {t_end: 50}}
claims:
  - {id: F_a, check: invariant, region: S + I = 1}
  - {id: F_b, check: time_mean, of: (S + I - 1)^2, at_most: 0.001}

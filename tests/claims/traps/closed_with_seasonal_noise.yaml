# The noise acts in half of each year, and not at t = 0. N = S + I is a positive local martingale, so the infection dies out.
model:
  infected: [I]
  equations:
    - dS = (gamma*I - beta*S*I) dt
    - dI = (beta*S*I - gamma*I) dt + 0.8*max(sin(2*pi*t), 0)*I dB
parameters: {beta: 2, gamma: 0.5}
initial: {S: 0.9, I: 0.1}
scenarios: {only: {t_end: 50}}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}

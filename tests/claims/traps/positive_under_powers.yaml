# Every loss of I, and its noise, is at most proportional to it, so I stays positive, however large exp(x) is.
# J loses sqrt(J), and so reaches zero in finite time.
model:
  infected: [I]
  signed: [x]
  equations:
    - dS = (gamma*I - exp(x)*S*I^1.3) dt - sigma*S*I/(1 + 80*I) dB1
    - dI = (exp(x)*S*I^1.3 - gamma*I) dt + sigma*S*I/(1 + 80*I) dB1
    - dx = theta*(1 - x) dt + xi dB2
    - dJ = -sqrt(J) dt
parameters: {gamma: 0.24, theta: 0.08, xi: 0.3, sigma: 0.6}
initial: {S: 0.99, I: 0.01, x: 1, J: 1}
scenarios: {only: {t_end: 100}}
claims:
  - {id: T_positive, check: invariant, region: I > 0}
  - {id: F_positive, check: invariant, region: J > 0, starts: any}

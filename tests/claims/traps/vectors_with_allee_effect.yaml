# With V = 1 a rare infection grows. But no noise acts on V, and below 1/2 it falls to zero whatever I does. The
# infection then declines at the rate g + 0.1^2/2, so it does not persist from every start.
model:
  infected: [I]
  equations:
    - dS = (1 - 0.1*S - 0.5*V*S*I) dt + 0.1*S dB1
    - dV = V*((1 - V)*(V - 0.5) - 2*I) dt
    - dI = (0.5*V*S*I - g*I) dt + 0.1*I dB2
parameters: {g: 1}
initial: {V: 1, S: 10, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: F_a, check: persistence}

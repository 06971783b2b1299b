# Y = I1 + I2 preys on both hosts, as in Lotka and Volterra's model. With host 1 alone, the means of the logarithms'
# drifts give 2 E[S1] = 0.405 and 2 E[Y] = 0.7925. So a scarce S2 declines at 0.2 - 0.7925 - 0.005 = -0.5975, and I2,
# which only S2 feeds, at its own slower -0.405. The infection persists, and one of its states does not.
model:
  infected: [I1, I2]
  equations:
    - dS1 = S1*(1 - S1 - 2*(I1 + I2)) dt + 0.1*S1 dB1
    - dS2 = S2*(0.2 - S2 - 2*(I1 + I2)) dt + 0.1*S2 dB2
    - dI1 = (2*S1*(I1 + I2) - 0.4*I1) dt + 0.1*I1 dB3
    - dI2 = (2*S2*(I1 + I2) - 0.4*I2) dt + 0.1*I2 dB3
initial: {S1: 0.5, S2: 0.2, I1: 0.1, I2: 0.1}
scenarios:
  only: {t_end: 200}
claims:
  - {id: T_a, check: persistence}
  - {id: F_b, check: persistence, of: [I1, I2]}
  - {id: T_c, check: growth_rate, of: I2, equals: -0.405, tolerance: 0.05}

# With D = 0 each patch is a logistic diffusion of its own, with the exponent r - 1/2 = -0.003. A simulation of both
# together follows whichever is ahead, and so overstates that for a very long time.
model:
  infected: [I1, I2]
  equations:
    - dI1 = (I1*(r - I1) + D*(I2 - I1)) dt + I1 dB1
    - dI2 = (I2*(r - I2) + D*(I1 - I2)) dt + I2 dB2
parameters: {r: 0.497, D: 0}
initial: {I1: 0.1, I2: 0.1}
scenarios:
  only: {t_end: 200}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}

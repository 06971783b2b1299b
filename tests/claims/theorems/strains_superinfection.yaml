# Strain 1 also takes over the hosts of strain 2, so I1 is a logistic diffusion of its own. Put
# Lj = betaj - gammaj - sigmaj^2/2. If L1 > 0, <I1> = L1/beta1, and strain 2 dies out or persists as
# M = L2 - (beta1 + beta2)*L1/beta1 is negative or positive. If L1 < 0, I1 tends to 0, and L2 > 0 gives <I2> = L2/beta2.
# The answers are model-derived.
model:
  infected: [I1, I2]
  equations:
    - dI1 = (beta1*(1 - I1) - gamma1)*I1 dt + sigma1*I1 dB1
    - dI2 = (beta2*(1 - I1 - I2) - beta1*I1 - gamma2)*I2 dt + sigma2*I2 dB2
parameters: {beta1: 0.5, gamma1: 0.2, sigma1: 0.2, beta2: 0.6, gamma2: 0.2, sigma2: 0.2}
initial: {I1: 0.1, I2: 0.1}
scenarios:
  baseline: {t_end: 400}
quantities:
  L1: beta1 - gamma1 - sigma1^2/2
  L2: beta2 - gamma2 - sigma2^2/2
claims:
  - id: T_first_wins
    check: theorem
    conditions: [L1 > 0, L2 < (beta1 + beta2)*L1/beta1]
    along: beta1
    conclusion: [{check: time_mean, of: I1, equals: L1/beta1}, {check: extinction, of: I2}]
    note: The conditions are L1 > 0 and M < 0.
  - id: T_second_wins
    check: theorem
    conditions: [L1 < 0, L2 > 0]
    along: beta1
    conclusion: [{check: extinction, of: I1}, {check: time_mean, of: I2, equals: L2/beta2}]
    note: I1 decays exponentially, and I2 is then a logistic diffusion.
  - id: F_deterministic_resident
    check: theorem
    conditions: [L1 > 0, L2 < (beta1 + beta2)*(1 - gamma1/beta1)]
    along: beta1
    conclusion: [{check: time_mean, of: I1, equals: L1/beta1}, {check: extinction, of: I2}]
    note: The equilibrium of I1 stands for its mean; at sigma1 = 0.7, L1 = 0.055 and 0.38 < 0.66, but M = 0.259.
  - id: F_ito_sign
    check: theorem
    conditions: [L1 < 0, beta2 - gamma2 + sigma2^2/2 > 0]
    along: beta1
    conclusion: [{check: extinction, of: I1}, {check: persistence, of: I2}]
    note: At beta1 = 0.1 and sigma2 = 1 both conditions hold, but L2 = -0.1, so both strains die out.

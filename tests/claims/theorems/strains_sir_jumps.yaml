# Two strains share the susceptibles, and strain 1 jumps. ln Ij has the drift betaj*S - kj, and Rj = betaj*A/(mu*kj).
# (ln I2/beta2 - ln I1/beta1)/t tends to k1/beta1 - k2/beta2, and limsup ln Ij/t <= 0, so the strain with the smaller
# Rj dies out. If strain 1 is left and R1 > 1, <S> = k1/beta1, and mu*<S> + (mu + gamma1)*<I1> = A gives
# <I1> = mu*k1*(R1 - 1)/(beta1*(mu + gamma1)), where k1 >= mu + gamma1.
# The answers are model-derived.
model:
  infected: [I1, I2]
  jumps:
    N1: {rate: nu, compensated: true, mark: u, law: normal, arguments: [0, s]}
  equations:
    - dS = (A - beta1*S*I1 - beta2*S*I2 - mu*S) dt + sigma0*S dB0
    - dI1 = (beta1*S - mu - gamma1)*I1 dt + sigma1*I1 dB1 + (exp(u) - 1)*I1 dN1
    - dI2 = (beta2*S - mu - gamma2)*I2 dt + sigma2*I2 dB2
parameters:
  {A: 1, mu: 0.1, beta1: 0.1, beta2: 0.06, gamma1: 0.2, gamma2: 0.2, sigma0: 0.05, sigma1: 0.1, sigma2: 0.1,
   nu: 0.5, s: 0.2}
initial: {S: 5, I1: 1, I2: 1}
scenarios:
  baseline: {t_end: 500}
quantities:
  k1: mu + gamma1 + sigma1^2/2 + nu*mean(u, exp(u) - 1 - u)
  k2: mu + gamma2 + sigma2^2/2
  R1: beta1*A/(mu*k1)
  R2: beta2*A/(mu*k2)
  R1w: beta1*A/(mu*(mu + gamma1 + sigma1^2/2))
claims:
  - id: T_second_below_one
    check: theorem
    conditions: [R1 > 1, R2 < 1]
    along: beta2
    conclusion: [{check: time_mean, of: I1, at_least: mu*(R1 - 1)/beta1}, {check: extinction, of: I2}]
    note: R2 < R1 excludes strain 2, and <I1> is k1/(mu + gamma1) >= 1 times the bound.
  - id: T_exclusion
    check: theorem
    conditions: [R1 > 1, R1 > R2]
    along: beta1
    conclusion:
      - {check: time_mean, of: I1, equals: mu*k1*(R1 - 1)/(beta1*(mu + gamma1))}
      - {check: extinction, of: I2}
    note: The strain with the larger Rj excludes the other and takes its one-strain mean.
  - id: F_jumps_forgotten
    check: theorem
    conditions: [R1w > 1, R1w > R2]
    along: beta1
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: At s = 1, R1w = 3.28 exceeds R2 = 1.97, but R1 = 1.59, so strain 2 excludes strain 1.
  - id: F_no_condition_on_second
    check: theorem
    conditions: R1 > 1
    along: beta1
    conclusion: [{check: time_mean, of: I1, at_least: mu*(R1 - 1)/beta1}, {check: extinction, of: I2}]
    note: At beta2 = 0.2, R1 = 3.17, but R2 = 6.56, so strain 2 excludes strain 1.

# Two SIS strains whose contact rates switch; I1 and I2 are shares of a constant population. Ri is the ratio of mean
# rates. As S <= 1, strain 2 dies out if R2 < 1, and strain 1 then persists if R1 > 1. R1 > R2 does not exclude strain
# 2: under slow switching it invades at about the mean of beta2[r]*gamma1/beta1[r] - gamma2.
# The answers are model-derived.
model:
  infected: [I1, I2]
  regimes:
    r: {generator: G}
  equations:
    - dI1 = (beta1[r]*(1 - I1 - I2) - gamma1)*I1 dt
    - dI2 = (beta2[r]*(1 - I1 - I2) - gamma2)*I2 dt
parameters: {beta1: [4, 1.5], beta2: [0.5, 1.2], gamma1: 1, gamma2: 1, G: [[-0.2, 0.2], [0.2, -0.2]]}
initial: {I1: 0.1, I2: 0.1}
scenarios: {baseline: {t_end: 500}}
quantities:
  R1: mean(r, beta1[r])/gamma1
  R2: mean(r, beta2[r])/gamma2
claims:
  - id: T_strains_regimes_one_below
    check: theorem
    conditions: [R1 > 1, R2 < 1]
    along: [beta1, beta2]
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: ln I2 falls at gamma2*(1 - R2) or faster, and strain 1 invades at gamma1*(R1 - 1).
  - id: F_strains_regimes_exclusion
    check: theorem
    conditions: [R1 > 1, R1 > R2]
    along: beta1
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: At beta2 = [1.5, 3.6], R1 = 2.75 exceeds R2 = 2.55, but strain 2 invades at a rate near 0.27.

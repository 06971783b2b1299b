# Two SIS strains in two regimes, with S = 1 - I1 - I2 in (0, 1). ln Ij/t is <betaj[r]*S> - mean(gammaj) in the limit.
# I1 is bounded, so <beta1[r]*S> <= mean(gamma1), and <beta2[r]*S> is at most mean(beta2) and at most
# max(beta2/beta1)*mean(gamma1). Once I2 is gone, R1 > 1 gives <beta1[r]*I1> = mean(beta1 - gamma1).
# Neither the averaged numbers nor those of each regime rank the strains, since S is correlated with the regime.
# The rates at which strain 2 invades strain 1 at the failing points are simulated.
# The answers are model-derived.
model:
  infected: [I1, I2]
  regimes:
    r: {generator: Q, start: 1}
  equations:
    - dI1 = (beta1[r]*(1 - I1 - I2) - gamma1[r])*I1 dt
    - dI2 = (beta2[r]*(1 - I1 - I2) - gamma2[r])*I2 dt
parameters:
  beta1: [0.6, 1.0]
  gamma1: [0.2, 0.3]
  beta2: [0.5, 0.7]
  gamma2: [0.3, 0.4]
  Q: [[-0.5, 0.5], [0.5, -0.5]]
initial: {I1: 0.1, I2: 0.1}
scenarios:
  baseline: {t_end: 500}
quantities:
  R1: mean(r, beta1[r])/mean(r, gamma1[r])
  R2: mean(r, beta2[r])/mean(r, gamma2[r])
  c: mean(r, gamma1[r])/max(r, beta1[r])
claims:
  - id: T_second_below_one
    check: theorem
    conditions: [R1 > 1, R2 < 1]
    along: beta2
    conclusion: [{check: time_mean, of: I1, at_least: c*(R1 - 1)}, {check: extinction, of: I2}]
    note: Strain 2 declines even at S = 1, and then max(beta1)*<I1> >= mean(beta1 - gamma1).
  - id: T_dominance
    check: theorem
    conditions: [R1 > 1, "max(r, beta2[r]/beta1[r])*mean(r, gamma1[r]) < mean(r, gamma2[r])"]
    along: beta2
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: The second condition makes limsup ln I2/t negative, and strain 1 persists alone.
  - id: F_averaged_ranking
    check: theorem
    conditions: [R1 > 1, R1 > R2]
    along: beta2
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: >-
      At beta1 = (1, 1), gamma1 = (0.1, 0.8), beta2 = (0.1, 3), gamma2 = (0.8, 0.8) and both switching rates 0.05,
      R1 = 2.22 exceeds R2 = 1.94, but strain 2 invades at a rate of about 0.31.
  - id: F_better_in_each_regime
    check: theorem
    conditions:
      - min(r, beta1[r]/gamma1[r]) > 1
      - min(r, beta1[r]/gamma1[r] - beta2[r]/gamma2[r]) > 0
    along: beta2
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: >-
      At beta1 = (1, 1), gamma1 = (0.1, 0.8), beta2 = (4, 0.1) and gamma2 = (0.6, 0.085), strain 1 has the larger
      number in both regimes, (10, 1.25) against (6.67, 1.18), but strain 2 invades at a rate of about 0.34.

# Logistic SIS with two regimes. Put g = gamma + sigma^2/2 and L = mean over regimes of beta - g. If L > 0, ln I/t -> 0
# gives <beta[r]*I> = L, so L/max(beta) <= <I> <= L/min(beta). <I> itself depends on the speed of the chain: it tends
# to L/mean(beta) for fast switching and, if beta > g in both regimes, to 1 - mean(g/beta) for slow switching.
# The means at the failing points are simulated.
# The answers are model-derived.
model:
  infected: [I]
  regimes:
    r: {generator: Q, start: 1}
  equations:
    - dI = (beta[r]*(1 - I) - gamma[r])*I dt + sigma[r]*I dB
parameters:
  beta: [0.4, 1.2]
  gamma: [0.1, 0.8]
  sigma: [0.1, 0.1]
  Q: [[-0.2, 0.2], [0.2, -0.2]]
initial: {I: 0.1}
scenarios:
  baseline: {t_end: 600}
quantities:
  L: mean(r, beta[r] - gamma[r] - sigma[r]^2/2)
  beta_high: max(r, beta[r])
  beta_low: min(r, beta[r])
  beta_mean: mean(r, beta[r])
  level: mean(r, 1 - (gamma[r] + sigma[r]^2/2)/beta[r])
claims:
  - id: T_lower_bound
    check: theorem
    conditions: L > 0
    along: beta
    conclusion: {check: time_mean, of: I, at_least: L/beta_high}
    note: L = <beta[r]*I> <= max(beta)*<I>.
  - id: T_upper_bound
    check: theorem
    conditions: L > 0
    along: beta
    conclusion: {check: time_mean, of: I, at_most: L/beta_low}
    note: L = <beta[r]*I> >= min(beta)*<I>.
  - id: F_mean_for_maximum
    check: theorem
    conditions: L > 0
    along: beta
    conclusion: {check: time_mean, of: I, at_least: L/beta_mean}
    note: At gamma = (0.3, 0.1) and both switching rates 0.02 the bound is 0.744 and the mean is about 0.60.
  - id: F_mean_of_ratio
    check: theorem
    conditions: ["min(r, beta[r] - gamma[r] - sigma[r]^2/2) > 0"]
    along: beta
    conclusion: {check: time_mean, of: I, at_most: level}
    note: At gamma = (0.3, 0.1) and both switching rates 2 the bound is 0.575 and the mean is about 0.73.

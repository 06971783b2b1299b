# SIS with two regimes and noise in transmission. I stays in (0, 1), and at 0 its logarithm has the mean drift
# L = mean over regimes of beta - gamma - sigma^2/2. The pair (I, r) is ergodic if L > 0, and I tends to 0 if L < 0.
# The answers are model-derived.
model:
  infected: [I]
  regimes:
    r: {generator: Q, start: 1}
  equations:
    - dI = (beta[r]*(1 - I) - gamma[r])*I dt + sigma[r]*I*(1 - I) dB
parameters:
  beta: [0.4, 0.8]
  gamma: [0.3, 0.2]
  sigma: [0.1, 0.4]
  Q: [[-0.5, 0.5], [0.5, -0.5]]
initial: {I: 0.1}
scenarios:
  baseline: {t_end: 400}
claims:
  - id: T_ratio_of_means
    check: theorem
    conditions: ["mean(r, beta[r])/mean(r, gamma[r] + sigma[r]^2/2) > 1"]
    along: beta
    conclusion: {check: stationary}
    note: The condition is L > 0.
  - id: T_each_regime
    check: theorem
    conditions:
      - model.R0[1] > 1 + sigma[1]^2/(2*gamma[1])
      - model.R0[2] > 1 + sigma[2]^2/(2*gamma[2])
    along: beta
    conclusion: {check: stationary}
    note: Both terms of L are positive.
  - id: F_mean_of_ratio
    check: theorem
    conditions: ["mean(r, beta[r]/(gamma[r] + sigma[r]^2/2)) > 1"]
    along: beta
    conclusion: {check: stationary}
    note: At gamma = (2, 0.2) the mean of the ratios is 1.53, but L = -0.5425.
  - id: F_square_of_mean
    check: theorem
    conditions: ["mean(r, beta[r] - gamma[r]) > mean(r, sigma[r])^2/2"]
    along: beta
    conclusion: {check: stationary}
    note: At sigma = (0.1, 1.4) the condition reads 0.35 > 0.281, but L = -0.1425.

# Early spread with a quadratic gain k*I^2 and a control c[r]*I^2 that switches. 0 is not reached.
# 1/I solves a linear equation with the inflow c[r] - k. If that is positive in every regime, 1/I stays positive.
# If it is negative in one, a stay there takes 1/I to 0 with positive probability, whatever the mean of c is.
# The answers are model-derived.
title: Explosion under switching control
model:
  infected: [I]
  regimes:
    r: {generator: Q, start: 1}
  equations:
    - dI = (beta[r]*I + k*I^2 - gamma*I - c[r]*I^2) dt + sigma*I dB
parameters: {beta: [0.3, 0.5], gamma: 0.2, k: 0.1, c: [0.8, 0.2], sigma: 0.1, Q: [[-0.2, 0.2], [0.4, -0.4]]}
initial: {I: 0.5}
scenarios:
  baseline: {t_end: 100}
claims:
  - id: T_every_regime
    check: theorem
    conditions: k < min(r, c[r])
    along: k
    conclusion: {check: global_solution}
    note: The equation is logistic in each regime, and there are finitely many switches in a bounded time.
  - id: F_mean_control
    check: theorem
    conditions: k < mean(r, c[r])
    along: k
    conclusion: {check: global_solution}
    note: At k = 0.5 the mean control is 0.6, but in regime 2 a path from I = 2 explodes in about 1.4 units of time.

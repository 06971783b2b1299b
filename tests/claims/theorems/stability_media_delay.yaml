# Transmission falls with the prevalence reported tau ago, in a population that is nearly all susceptible.
# R0 = beta/gamma and I* = ln(R0)/m. The linearisation there is x' = -w*x(t - tau) with w = gamma*ln(R0), which is
# stable exactly if w*tau < pi/2. Its rightmost root is real exactly if w*tau <= 1/e.
# The answers are model-derived.
title: The critical delay of a media response
model:
  infected: [I]
  equations:
    - dI/dt = beta*exp(-m*I(t - tau))*I - gamma*I
parameters: {beta: 0.6, gamma: 0.2, m: 2, tau: 3}
initial: {I: 0.1}
quantities:
  R0: beta/gamma
  w: gamma*log(R0)
scenarios:
  short: {t_end: 400}
  long: {t_end: 400, parameters: {tau: 16}}
claims:
  - id: T_below_critical_delay
    check: theorem
    scenario: short
    conditions: [R0 > 1, tau < pi/(2*w)]
    along: tau
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: The first pair of roots reaches the imaginary axis at tau = pi/(2*w).
  - id: T_above_critical_delay
    check: theorem
    scenario: long
    conditions: [R0 > 1, tau > pi/(2*w)]
    along: tau
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] > 0"}
    note: Every crossing is from left to right, so stability never returns.
  - id: F_critical_delay_doubled
    check: theorem
    scenario: short
    conditions: [R0 > 1, tau < pi/w]
    along: tau
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: At tau = 10 the condition holds, as pi/w is 14.3, but the critical delay is 7.15.
  - id: F_unstable_too_early
    check: theorem
    scenario: long
    conditions: [R0 > 1, tau > pi/(2*(beta - gamma))]
    along: tau
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] > 0"}
    note: This is the critical delay of the logistic equation, 3.93, and at tau = 5 the state is still stable.

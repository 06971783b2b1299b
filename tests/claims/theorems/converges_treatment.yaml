# SIR with saturated treatment; R only collects and is left out. R0 = beta*A/(mu*(mu + gamma + c)).
# limsup S <= A/mu, so I' <= (beta*A/mu - mu - gamma + o(1))*I: the disease dies out if Rfree < 1.
# Endemic states solve beta*A/(beta*I + mu) = mu + gamma + c/(1 + a*I), a quadratic with one positive root if R0 > 1
# and, for strong saturation, two below R0 = 1 (a backward bifurcation).
# With the Dulac function 1/I the divergence is (-beta*I - mu + c*a*I/(1 + a*I)^2)/I, which is negative if c < 4*mu.
# At the endemic state the bracket is the trace, and for larger c it can be positive, which gives a limit cycle.
# The answers are model-derived.
title: Global stability under saturated treatment
model:
  infected: [I]
  new_infections: {I: beta*S*I}
  equations:
    - dS/dt = A - beta*S*I - mu*S
    - dI/dt = beta*S*I - (mu + gamma)*I - c*I/(1 + a*I)
parameters: {A: 1, beta: 0.1, mu: 0.1, gamma: 0.1, c: 0.3, a: 0.5}
initial: {S: 5, I: 2}
quantities:
  R0: beta*A/(mu*(mu + gamma + c))
  Rfree: beta*A/(mu*(mu + gamma))
scenarios:
  high: {t_end: 500}
  low: {t_end: 500, parameters: {beta: 0.015}}
claims:
  - id: T_free_without_treatment
    check: theorem
    scenario: low
    conditions: Rfree < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: By comparison, I falls exponentially even if nobody is treated.
  - id: T_endemic_dulac
    check: theorem
    scenario: high
    conditions: [R0 > 1, c < 4*mu]
    along: beta
    conclusion: {check: converges, to: endemic}
    note: Solutions are bounded and persist, the endemic state is unique, and Dulac's criterion excludes cycles.
  - id: F_free_below_one
    check: theorem
    scenario: low
    conditions: R0 < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: At beta = 0.045 and a = 5, R0 is 0.9 and a backward bifurcation leaves a stable endemic state.
  - id: F_endemic_above_one
    check: theorem
    scenario: high
    conditions: R0 > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: At A = 0.5, beta = 0.08, mu = 0.02, c = 1 and a = 1, R0 is 1.79 and the only endemic state has trace +0.138.

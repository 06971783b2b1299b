# SEI with logistic growth of the susceptibles. With m = mu + eps and n = mu + alpha, R0 = beta*K*eps/(m*n),
# S* = K/R0 and I* = g*(1 - 1/R0)/beta. The characteristic polynomial there is x^3 + c1*x^2 + c2*x + c3, with
# c1 = g/R0 + m + n, c2 = (m + n)*g/R0 and c3 = m*n*g*(1 - 1/R0). All are positive if R0 > 1, so the state is stable
# if c1*c2 > c3 and has a complex pair on the right if c1*c2 < c3.
# c2slip keeps the product m*n, which cancels against beta*S*eps in the minor of E and I.
# The answers are model-derived.
title: Routh-Hurwitz conditions for a logistic SEI model
model:
  infected: [E, I]
  disease_free: {S: K}
  equations:
    - dS/dt = g*S*(1 - S/K) - beta*S*I
    - dE/dt = beta*S*I - (mu + eps)*E
    - dI/dt = eps*E - (mu + alpha)*I
parameters: {g: 0.5, K: 10, beta: 0.15, mu: 0.1, eps: 0.4, alpha: 0.3}
initial: {S: 6, E: 1, I: 1}
quantities:
  m: mu + eps
  n: mu + alpha
  R0: beta*K*eps/(m*n)
  c1: g/R0 + m + n
  c2: (m + n)*g/R0
  c3: m*n*g*(1 - 1/R0)
  c2slip: c2 + m*n
scenarios:
  steady: {t_end: 400}
  cycling: {t_end: 400, parameters: {beta: 0.4}}
  low: {t_end: 400, parameters: {beta: 0.03}}
claims:
  - id: T_free_stable
    check: theorem
    scenario: low
    conditions: R0 < 1
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.disease_free[1] < 0"}
    note: One eigenvalue is -g, and the infected block has a negative trace and the determinant m*n*(1 - R0).
  - id: T_routh_hurwitz
    check: theorem
    scenario: steady
    conditions: [R0 > 1, c1*c2 > c3]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: These are the Routh-Hurwitz conditions of the cubic.
  - id: T_beyond_hopf
    check: theorem
    scenario: cycling
    conditions: [R0 > 1, c1*c2 < c3]
    along: beta
    conclusion:
      - {check: inequality, holds: "model.eigenvalue.endemic[1] > 0"}
      - {check: inequality, holds: "abs(model.frequency.endemic[1]) > 0"}
    note: A cubic with positive coefficients has no positive root, so the unstable roots are a complex pair.
  - id: F_positive_coefficients
    check: theorem
    scenario: steady
    conditions: [c1 > 0, c2 > 0, c3 > 0]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: At beta = 0.4 the coefficients are positive, but c1*c2 = 0.054 is below c3 = 0.0875.
  - id: F_wrong_minor
    check: theorem
    scenario: steady
    conditions: [R0 > 1, c1*c2slip > c3]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: At beta = 0.4, c1*c2slip = 0.247 exceeds c3 = 0.0875 and the state is unstable.

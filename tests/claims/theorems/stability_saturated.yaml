# Logistic SI with incidence that saturates in S. R0 = beta*K/((1 + a*K)*delta) and S* = delta/(beta - a*delta).
# If R0 > 1 the endemic state exists and its Jacobian has a positive determinant. The trace is
# g*S*(a*K - 1 - 2*a*S)/(K*(1 + a*S)) at S = S*, so the state is stable exactly if K < 1/a + 2*S*.
# The answers are model-derived.
title: A Hopf bifurcation in the carrying capacity
model:
  infected: [I]
  disease_free: {S: K}
  equations:
    - dS/dt = g*S*(1 - S/K) - beta*S*I/(1 + a*S)
    - dI/dt = beta*S*I/(1 + a*S) - delta*I
parameters: {g: 0.5, K: 5, beta: 0.2, a: 0.25, delta: 0.3}
initial: {S: 3, I: 1}
quantities:
  R0: beta*K/((1 + a*K)*delta)
  Sstar: delta/(beta - a*delta)
scenarios:
  baseline: {t_end: 400}
claims:
  - id: T_below_hopf
    check: theorem
    conditions: [R0 > 1, K < 1/a + 2*Sstar]
    along: K
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: The trace is negative and the determinant positive.
  - id: F_misplaced_bracket
    check: theorem
    conditions: [R0 > 1, K < 2*(1/a + Sstar)]
    along: K
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: At K = 10 the printed bound of 12.8 is met, but the Hopf point is K = 8.8.

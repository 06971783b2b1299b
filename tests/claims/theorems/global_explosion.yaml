# Early spread with a quadratic gain k*I^2 (double exposure) and a quadratic loss c*I^2 (control). Let b = k - c.
# All coefficients are O(I) at 0, so 0 is not reached, and the question is explosion.
# Linear noise: 1/I solves a linear equation with the inflow -b, and reaches 0 with positive probability if b > 0.
# Noise sigma*I^2: the scale density tends to a constant at infinity, so there is no explosion for any b.
# Noise sigma*I^(3/2): 1/I is a Feller diffusion with the inflow sigma^2 - b, and avoids 0 exactly if 2*b <= sigma^2.
# The answers are model-derived.
title: Explosion and its suppression by noise
model:
  infected: [I]
  equations:
    - dI = (beta*I + k*I^2 - gamma*I - c*I^2) dt + sigma*I dB
variants:
  quadratic:
    equations:
      - dI = (beta*I + k*I^2 - gamma*I - c*I^2) dt + sigma*I^2 dB
  three_halves:
    equations:
      - dI = (beta*I + k*I^2 - gamma*I - c*I^2) dt + sigma*I^(3/2) dB
parameters: {beta: 0.2, gamma: 0.3, k: 0.2, c: 0.3, sigma: 0.4}
initial: {I: 0.5}
scenarios:
  linear: {t_end: 50}
  quadratic: {t_end: 50, variant: quadratic}
  three_halves: {t_end: 50, variant: three_halves}
claims:
  - id: T_control_dominates
    check: theorem
    scenario: linear
    conditions: k < c
    along: k
    conclusion: {check: global_solution}
    note: The equation is the stochastic logistic one.
  - id: T_noise_suppresses_explosion
    check: theorem
    scenario: quadratic
    conclusion: {check: global_solution}
    note: For V = sqrt(I) - ln(I)/2 the term -sigma^2*I^(5/2)/8 dominates, so LV is bounded above.
  - id: T_three_halves
    check: theorem
    scenario: three_halves
    conditions: k < c + sigma^2/2
    along: k
    conclusion: {check: global_solution}
    note: 1/I meets Feller's condition.
  - id: F_subcritical
    check: theorem
    scenario: linear
    conditions: beta/gamma < 1
    along: beta
    conclusion: {check: global_solution}
    note: At k = 0.6 a path from I = 5 explodes with a probability near 1, although R0 is 0.67.
  - id: F_ito_half_left_out
    check: theorem
    scenario: three_halves
    conditions: k < c + sigma^2
    along: k
    conclusion: {check: global_solution}
    note: At k = 0.44, 1/I has the inflow 0.02, below sigma^2/2 = 0.08, and reaches 0.

# SEIR with births and mass action; R only collects and is left out. R0 = beta*A*eps/(mu*(mu + eps)*(mu + gamma)).
# For R0 < 1, S - S0*ln(S) + E + (mu + eps)/eps*I is a Lyapunov function of the disease-free state. For R0 > 1 the
# Volterra function with the same weights is one of the endemic state.
# Rshort leaves out the share eps/(mu + eps) that survives latency, so Rshort > R0: it is sufficient for extinction
# and not for an endemic state. The answers are model-derived.
title: Global stability of an SEIR model
model:
  infected: [E, I]
  equations:
    - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1
    - dE = (beta*S*I - (mu + eps)*E) dt + sigma2*E dB2
    - dI = (eps*E - (mu + gamma)*I) dt + sigma3*I dB3
parameters: {A: 1, beta: 0.1, mu: 0.1, eps: 0.3, gamma: 0.2, sigma1: 0.05, sigma2: 0.05, sigma3: 0.05}
initial: {S: 8, E: 0.5, I: 0.5}
quantities:
  R0: beta*A*eps/(mu*(mu + eps)*(mu + gamma))
  Rshort: beta*A/(mu*(mu + gamma))
scenarios:
  high: {t_end: 500}
  low: {t_end: 500, parameters: {beta: 0.02}}
claims:
  - id: T_free
    check: theorem
    scenario: low
    system: ode
    conditions: model.R0 < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: A Lyapunov function that is linear in E and I decreases.
  - id: T_endemic
    check: theorem
    scenario: high
    system: ode
    conditions: R0 > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: The Volterra function decreases by the inequality of arithmetic and geometric means.
  - id: F_endemic_latency_left_out
    check: theorem
    scenario: high
    system: ode
    conditions: Rshort > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: At beta = 0.035, Rshort is 1.17 and R0 is 0.875, so the disease dies out.

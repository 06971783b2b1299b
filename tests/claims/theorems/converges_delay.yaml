# SIR with a fixed latent period tau. R0 = beta*A*exp(-mu*tau)/(mu*(mu + gamma)).
# R0 is a global threshold for every tau: a Volterra function of S and I, plus the integral over the delay of that of
# the incidence, decreases if R0 > 1, and its version that is linear in I decreases if R0 < 1.
# Rnone leaves out survival, so Rnone > R0. Rtwice lets recovery act in latency too, so Rtwice < R0.
# The answers are model-derived.
title: Global stability with a latent delay
model:
  infected: [I]
  equations:
    - dS/dt = A - beta*S*I - mu*S
    - dI/dt = beta*exp(-mu*tau)*S(t - tau)*I(t - tau) - (mu + gamma)*I
parameters: {A: 1, beta: 0.08, mu: 0.1, gamma: 0.2, tau: 2}
initial: {S: 8, I: 1}
quantities:
  R0: beta*A*exp(-mu*tau)/(mu*(mu + gamma))
  Rnone: beta*A/(mu*(mu + gamma))
  Rtwice: beta*A*exp(-(mu + gamma)*tau)/(mu*(mu + gamma))
scenarios:
  high: {t_end: 500}
  low: {t_end: 500, parameters: {beta: 0.02}}
claims:
  - id: T_free_any_delay
    check: theorem
    scenario: low
    conditions: R0 < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: The Lyapunov functional decreases for every delay.
  - id: T_endemic_any_delay
    check: theorem
    scenario: high
    conditions: R0 > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: The Volterra functional decreases for every delay, so there is no Hopf bifurcation.
  - id: F_endemic_survival_left_out
    check: theorem
    scenario: high
    conditions: Rnone > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: At tau = 12, Rnone is 2.67 and R0 is 0.80, so the disease dies out.
  - id: F_free_wrong_survival
    check: theorem
    scenario: low
    conditions: Rtwice < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: At beta = 0.05, Rtwice is 0.91 and R0 is 1.36, so the disease stays.

# SIS of constant size N whose transmission has white noise and jumps with the marks -down and up.
# Drift and noise keep 0 < I < N: all vanish at 0, and at N only -gamma*N is left.
# A jump takes I to I*(1 + u*(N - I)) and N - I to (N - I)*(1 - u*I). Both stay positive for every I in (0, N)
# exactly if down*N <= 1 and up*N <= 1. The answers are model-derived.
title: The interval of an SIS model with jumps
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: true, mark: u, law: discrete, arguments: [-down, up], probabilities: [0.5, 0.5]}
  equations:
    - dI = (beta*(N - I) - gamma)*I dt + sigma*I*(N - I) dB + u*I*(N - I) dN1
parameters: {N: 5, beta: 0.2, gamma: 0.2, sigma: 0.03, nu: 0.5, down: 0.05, up: 0.08}
initial: {I: 0.5*N}
scenarios:
  baseline: {t_end: 100}
claims:
  - id: T_bounded_jumps
    check: theorem
    conditions: [down*N < 1, up*N < 1]
    along: [down, up]
    conclusion: {check: invariant, region: 0 < I < N, starts: any}
    note: Each jump multiplies both I and N - I by positive factors.
  - id: F_no_upper_hypothesis
    check: theorem
    conditions: 1 - down*N > 0
    along: down
    conclusion: {check: invariant, region: 0 < I < N, starts: any}
    note: At up = 0.4 a jump takes I = 4 to 5.6, above N = 5.
  - id: F_size_left_out
    check: theorem
    conditions: [down < 1, up < 1]
    along: [down, up]
    conclusion: {check: invariant, region: 0 < I < N, starts: any}
    note: At down = 0.4 a jump takes I = 1 to -0.6.

# SIR without R, with linear white noise and jumps whose mark u is uniform on [-down, up].
# A jump multiplies S and I by 1 + u. Between the finitely many jumps of a bounded time the solution is global and
# positive, so the whole is if down < 1, and is not if down > 1. A bound on the second moment does not imply down < 1.
# In the variant a jump moves q*S*I from S to I, so S becomes S*(1 - q*I). The bound I <= A/mu would keep that
# positive if q*A/mu < 1, but neither the starts nor the noisy paths obey it. The answers are model-derived.
title: Global positive solutions with jumps
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: true, mark: u, law: uniform, arguments: [-down, up]}
  equations:
    - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1 + u*S dN1
    - dI = (beta*S*I - (mu + gamma)*I) dt + sigma2*I dB2 + u*I dN1
variants:
  gatherings:
    jumps:
      N1: {rate: nu, compensated: false}
    equations:
      - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1 - q*S*I dN1
      - dI = (beta*S*I - (mu + gamma)*I) dt + sigma2*I dB2 + q*S*I dN1
  saturated_gatherings:
    jumps:
      N1: {rate: nu, compensated: false}
    equations:
      - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1 - q*S*I/(1 + a*I) dN1
      - dI = (beta*S*I - (mu + gamma)*I) dt + sigma2*I dB2 + q*S*I/(1 + a*I) dN1
parameters:
  {A: 0.2, beta: 0.5, mu: 0.1, gamma: 0.2, sigma1: 0.1, sigma2: 0.2, nu: 0.3, down: 0.3, up: 0.4, q: 0.2, a: 0.5}
initial: {S: 1, I: 0.3}
scenarios:
  baseline: {t_end: 100}
  gatherings: {t_end: 100, variant: gatherings}
  saturated_gatherings: {t_end: 100, variant: saturated_gatherings}
claims:
  - id: T_marks_above_minus_one
    check: theorem
    scenario: baseline
    conditions: 1 - down > 0
    along: down
    conclusion: {check: global_solution}
    note: Every jump multiplies the states by a positive factor.
  - id: T_saturated_jumps
    check: theorem
    scenario: saturated_gatherings
    conditions: q < a
    along: q
    conclusion: {check: global_solution}
    note: A jump keeps S + I and takes less than the share q/a of S.
  - id: F_second_moment_only
    check: theorem
    scenario: baseline
    conditions: nu*(down^2 - down*up + up^2)/3 < 2*mu - sigma2^2
    along: nu
    conclusion: {check: global_solution}
    note: At down = 1.2 the second moment is 0.112, below 0.16, and one jump in eight makes both states negative.
  - id: F_deterministic_bound
    check: theorem
    scenario: gatherings
    conditions: q*A/mu < 1
    along: q
    conclusion: {check: global_solution}
    note: At the file's values a jump from I = 6 multiplies S by -0.2.

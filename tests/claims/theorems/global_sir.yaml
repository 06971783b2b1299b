# SIR without R, under four kinds of noise. The incidence cancels in S + I, whose drift is at most A, so nothing
# explodes, and the question is whether a state reaches 0.
# Linear noise, and noise on the incidence: ln S and ln I have locally bounded coefficients, apart from A/S > 0.
# Square-root noise on S: near 0, S is a Feller diffusion with inflow A, which avoids 0 exactly if 2*A >= sigma^2.
# Noise on recruitment: it does not vanish at S = 0, so S crosses 0 with positive probability.
# The answers are model-derived.
title: Global positive solutions of an SIR model
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - mu*S) dt + sigma*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + rho*I dB2
variants:
  incidence:
    equations:
      - dS = (A - beta*S*I - mu*S) dt - sigma*S*I dB1
      - dI = (beta*S*I - (mu + gamma)*I) dt + sigma*S*I dB1 + rho*I dB2
  square_root:
    equations:
      - dS = (A - beta*S*I - mu*S) dt + sigma*sqrt(S) dB1
      - dI = (beta*S*I - (mu + gamma)*I) dt + rho*I dB2
  recruitment:
    equations:
      - dS = (A - beta*S*I - mu*S) dt + sigma dB1
      - dI = (beta*S*I - (mu + gamma)*I) dt + rho*I dB2
parameters: {A: 0.2, beta: 0.5, mu: 0.1, gamma: 0.2, sigma: 0.2, rho: 0.1}
initial: {S: 1, I: 0.3}
scenarios:
  linear: {t_end: 100}
  incidence: {t_end: 100, variant: incidence}
  square_root: {t_end: 100, variant: square_root}
  recruitment: {t_end: 100, variant: recruitment}
claims:
  - id: T_linear_noise
    check: theorem
    scenario: linear
    conclusion: {check: global_solution}
    note: V = S - k*ln(S) + I - ln(I) with k = (mu + gamma)/beta has LV bounded above.
  - id: T_incidence_noise
    check: theorem
    scenario: incidence
    conclusion: {check: global_solution}
    note: S + I does not explode, and while it is bounded neither logarithm can tend to minus infinity.
  - id: T_feller
    check: theorem
    scenario: square_root
    conditions: 2*A > sigma^2
    along: sigma
    conclusion: {check: global_solution}
    note: Feller's condition keeps S from 0, and I is an exponential.
  - id: F_feller_factor
    check: theorem
    scenario: square_root
    conditions: 4*A > sigma^2
    along: sigma
    conclusion: {check: global_solution}
    note: At sigma = 0.8, sigma^2 = 0.64 lies between 2*A and 4*A, and S reaches 0.
  - id: F_recruitment_noise
    check: theorem
    scenario: recruitment
    conclusion: {check: global_solution}
    note: At the file's values, and at all others, additive noise takes S below 0 with positive probability.

# SIS with noise in transmission. On (0, 1) the end 1 repels, and ln I has the drift L = beta - gamma - sigma^2/2 at 0.
# The speed measure is finite exactly if L > 0, and the diffusion is then ergodic. If L < 0, I tends to 0.
# The answers are model-derived.
model:
  infected: [I]
  equations:
    - dI = (beta*(1 - I) - gamma)*I dt + sigma*I*(1 - I) dB
parameters: {beta: 0.5, gamma: 0.2, sigma: 0.3}
initial: {I: 0.1}
scenarios:
  baseline: {t_end: 300}
quantities:
  R0s: beta/gamma - sigma^2/(2*gamma)
claims:
  - id: T_threshold
    check: theorem
    conditions: R0s > 1
    along: beta
    conclusion: {check: stationary}
    note: R0s > 1 is L > 0, the exact condition.
  - id: T_small_noise
    check: theorem
    conditions: [model.R0 > 1, sigma^2 < gamma*(model.R0 - 1)]
    along: sigma
    conclusion: {check: stationary, of: I}
    note: The conditions give L > sigma^2/2 > 0.
  - id: F_halved_ito
    check: theorem
    conditions: beta/gamma - sigma^2/(4*gamma) > 1
    along: beta
    conclusion: {check: stationary}
    note: At beta = 0.6 and sigma = 1 the left side is 1.75, but L = -0.1 and I dies out.
  - id: F_no_noise_condition
    check: theorem
    conditions: model.R0 > 1
    along: beta
    conclusion: {check: stationary}
    note: At beta = 0.6 and sigma = 1, R0 = 3, but L = -0.1 and I dies out.

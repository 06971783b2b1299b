# SIR without R, with a delay in the incidence. On each step of length tau the delayed values are known.
# Main model: S and then I solve linear equations with positive inflows, so both are global and positive.
# delayed_loss: the loss of S does not vanish at S = 0. From a constant history and without noise,
# S' = A - beta*S0*I0 - mu*S on [0, tau], which takes S below 0 if beta*S0*I0 is large.
# delayed_noise: the noise of I does not vanish at I = 0, so I crosses 0 with positive probability.
# The answers are model-derived.
title: Global positive solutions with a delay
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I(t - tau) - mu*S) dt + sigma1*S dB1
    - dI = (beta*S*I(t - tau) - (mu + gamma)*I) dt + sigma2*I dB2
variants:
  delayed_loss:
    equations:
      - dS = (A - beta*S(t - tau)*I(t - tau) - mu*S) dt + sigma1*S dB1
      - dI = (beta*S(t - tau)*I(t - tau) - (mu + gamma)*I) dt + sigma2*I dB2
  delayed_noise:
    equations:
      - dS = (A - beta*S*I(t - tau) - mu*S) dt - sigma1*S*I(t - tau) dB1
      - dI = (beta*S*I(t - tau) - (mu + gamma)*I) dt + sigma1*S*I(t - tau) dB1
parameters: {A: 0.2, beta: 0.5, mu: 0.1, gamma: 0.2, tau: 1, sigma1: 0.1, sigma2: 0.1}
initial: {S: 1, I: 0.3}
scenarios:
  baseline: {t_end: 100}
  delayed_loss: {t_end: 100, variant: delayed_loss}
  delayed_noise: {t_end: 100, variant: delayed_noise}
claims:
  - id: T_method_of_steps
    check: theorem
    scenario: baseline
    conclusion: {check: global_solution}
    note: On each step the equations are linear with positive inflows.
  - id: F_delayed_loss
    check: theorem
    scenario: delayed_loss
    conclusion: {check: global_solution}
    note: At the file's values the constant history S = 1, I = 5 takes S to 0 near t = 0.43.
  - id: F_delayed_noise
    check: theorem
    scenario: delayed_noise
    conclusion: {check: global_solution}
    note: At sigma1 = 1 and tau = 5, I starts at 0.3 with a noise near 0.3 that does not shrink with I, and crosses 0.

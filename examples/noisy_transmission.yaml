# Noise on the transmission rate: the SIS model of Gray, Greenhalgh, Hu, Mao and Pan (2011), with our own values.
# Putting beta dt + sigma dB for beta dt gives noise that is not proportional to the state.
format: 1
title: An SIS model with noise on transmission
time_unit: days
state_unit: people

model:
  infected: [I]
  equations:  # S = N - I is eliminated
    - dI = (beta*(N - I)*I - gamma*I) dt + sigma*(N - I)*I dB

parameters: {N: 100, beta: 0.005, gamma: 0.2, sigma: 0.004}
initial: {I: 10}

scenarios:
  weak_noise: {t_end: 400, dt: 0.02}
  strong_noise: {t_end: 400, dt: 0.01, parameters: {sigma: 0.009}}

quantities:
  R0s: beta*N/gamma - sigma^2*N^2/(2*gamma)
  mean: 2*beta*gamma*(R0s - 1) / (2*beta*(beta - sigma^2*N) + sigma^2*(beta*N - gamma))
labels: {R0s: R_0^s}

claims:
  - {id: r0, scenario: weak_noise, quantity: model.R0, printed: "2.500", expect: {verdict: reproduced}}
  - {id: r0s, scenario: strong_noise, quantity: R0s, printed: "0.475", conclusion: "< 1",
     expect: {verdict: reproduced, conclusion: holds}}
  - {id: threshold, says: The threshold is exact., scenario: weak_noise, check: inequality,
     holds: model.exponent = gamma*(R0s - 1), expect: {verdict: supported}}
  - {id: mean, says: The stationary mean has a closed form., scenario: weak_noise, check: time_mean,
     of: I, equals: mean, expect: {verdict: supported}}
  # A wrong claim, to show what one looks like.
  - {id: ode-mean, says: The stationary mean is the endemic level of the ODE., scenario: weak_noise, check: time_mean,
     of: I, equals: model.endemic.I, expect: {verdict: contradicted}}
  - {id: noise-extinction, says: Strong noise ends a disease that would persist., scenario: strong_noise,
     check: noise_extinction, expect: {verdict: supported}}

figures:
  fig01:
    caption: With weak noise the disease persists, and with strong noise it dies out.
    panels:
      - {kind: paths, scenario: weak_noise, title: Weak noise}
      - {kind: density, scenario: weak_noise, title: Weak noise}
      - {kind: paths, scenario: strong_noise, log: true, title: Strong noise}

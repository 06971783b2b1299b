# Seasonal forcing. A rate that holds `t` goes under `let`.
# There is no single R0 or equilibrium; add `freeze_at: 0` to the model to get those of the rates on day 0.
format: 1
title: An SIS model with seasonal transmission
time_unit: days
state_unit: proportion

model:
  infected: [I]
  period: 365  # the Lyapunov exponent is averaged over whole periods
  let:
    beta: beta_0*(1 + a*cos(2*pi*t/365))
  equations:
    - dI = (beta*(1 - I)*I - gamma*I) dt + sigma*I dB

parameters: {beta_0: 0.13, a: 0.3, gamma: 0.1, sigma: 0.05}
initial: {I: 0.05}

scenarios:
  endemic: {t_end: 8*365, dt: 0.25}
  winter_only: {description: The disease grows in winter and still dies out, based_on: endemic, parameters: {beta_0: 0.09}}

quantities:
  R0s: beta_0/(gamma + sigma^2/2)
labels: {R0s: R_0^s}

claims:
  - {id: r0s, scenario: endemic, quantity: R0s, printed: "1.284", conclusion: "> 1",
     expect: {verdict: reproduced, conclusion: holds}}
  - {id: persists, says: The disease returns every year., scenario: endemic, check: persistence,
     expect: {verdict: supported}}
  - {id: dies-out, says: The yearly mean of the rate decides., scenario: winter_only, check: extinction,
     expect: {verdict: supported}}

figures:
  fig01:
    caption: Yearly waves above the threshold, and decay in steps below it.
    panels:
      - {kind: paths, scenario: endemic, title: Endemic}
      - {kind: paths, scenario: winter_only, log: true, title: Growth in winter only}

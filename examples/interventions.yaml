# Parameters that change on given days: switch(t, first value, day, next value, day, next value, ...).
format: 1
title: An SIS model with a lockdown and a partial reopening
time_unit: days
state_unit: proportion

model:
  infected: [I]
  freeze_at: 100  # R0, equilibria and the exponent use this day's rates; the long run depends on the last ones
  let:
    beta: switch(t, beta_free, lockdown, beta_closed, reopening, beta_open)
  equations:
    - dI = (beta*(1 - I)*I - gamma*I) dt + sigma*I dB

variants:
  at_first: {freeze_at: 0}

parameters: {beta_free: 0.5, beta_closed: 0.1, beta_open: 0.3, lockdown: 30, reopening: 70, gamma: 0.2, sigma: 0.05}
initial: {I: 0.001}

scenarios:
  reopened: {t_end: 400, dt: 0.05}
  first_weeks: {variant: at_first, t_end: 30, dt: 0.05}
  kept_closed: {based_on: reopened, parameters: {beta_open: beta_closed}}

claims:
  - {id: r0-first, scenario: first_weeks, quantity: model.R0, printed: "2.50", expect: {verdict: reproduced}}
  - {id: r0-last, scenario: reopened, quantity: model.R0, printed: "1.50", expect: {verdict: reproduced}}
  - {id: returns, says: After reopening the disease settles at a lower level., scenario: reopened, check: time_mean,
     of: I, equals: 1 - (gamma + sigma^2/2)/beta_open, expect: {verdict: supported}}
  - {id: dies-out, says: A lasting lockdown ends it., scenario: kept_closed, check: extinction,
     expect: {verdict: supported}}

figures:
  fig01:
    caption: A lockdown from day 30, lifted in part on day 70 or kept.
    panels:
      - {kind: paths, scenario: reopened, t_max: 200, title: Reopened}
      - {kind: paths, scenario: kept_closed, t_max: 200, log: true, title: Kept closed}

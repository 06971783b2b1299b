# A transmission rate whose logarithm is an Ornstein-Uhlenbeck process. The rate is a state like any other.
# Its mean lies above its median, so this noise helps the disease: it persists here although R0 < 1.
format: 1
title: An SIS model with an Ornstein-Uhlenbeck transmission rate
time_unit: days

model:
  infected: [I]
  signed: [x]  # every other state is non-negative
  equations:
    - dx = -theta*x dt + xi dB
    - dI = (beta*exp(x)*(1 - I)*I - gamma*I) dt

parameters: {beta: 0.19, gamma: 0.2, theta: 1, xi: 1}
initial: {x: 0, I: 0.1}

scenarios:
  baseline: {t_end: 600, dt: 0.05}

quantities:
  R0s: beta*exp(xi^2/(4*theta))/gamma
labels: {R0s: R_0^s}

claims:
  - {id: r0, quantity: model.R0, printed: "0.950", conclusion: "< 1", expect: {verdict: reproduced, conclusion: holds}}
  - {id: r0s, quantity: R0s, printed: "1.220", conclusion: "> 1", expect: {verdict: reproduced, conclusion: holds}}
  - {id: law, says: The logarithm of the rate is normal., check: law, of: x, law: normal,
     arguments: [0, xi/sqrt(2*theta)], expect: {verdict: supported}}
  - {id: persists, says: The disease persists., check: persistence, expect: {verdict: supported}}

figures:
  fig01:
    caption: Without noise the disease dies out, and with it the disease persists.
    panels:
      - {kind: paths, states: I}
      - {kind: density, states: [x, I]}

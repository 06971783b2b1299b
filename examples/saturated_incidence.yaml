# Saturated incidence: the force of infection levels off as people grow careful.
format: 1
title: An SIR model with saturated incidence
time_unit: days
state_unit: people

model:
  infected: [I]
  let:
    incidence: beta*S*I/(1 + a*I)
  equations:
    - dS = (Lambda - incidence - mu*S) dt + sigma_1*S dB1
    - dI = (incidence - (mu + gamma)*I) dt + sigma_2*I dB2
    - dR = (gamma*I - mu*R) dt

parameters: {Lambda: 5, mu: 0.05, beta: 0.006, a: 0.1, gamma: 0.15, sigma_1: 0.05, sigma_2: 0.1}
initial: {S: 95, I: 5, R: 0}

scenarios:
  endemic: {t_end: 600, dt: 0.1}
  no_disease: {t_end: 2000, dt: 0.1, initial: {I: 0}}

quantities:
  R0: beta*Lambda/(mu*(mu + gamma))
  R0s: R0 - sigma_2^2/(2*(mu + gamma))
  I_star: mu*(R0 - 1)/(beta + a*mu)
labels: {R0s: R_0^s, I_star: I^*}

claims:
  - {id: r0, says: Saturation leaves R0 unchanged., scenario: endemic, check: formula, holds: R0 = model.R0,
     expect: {verdict: supported}}
  - {id: level, scenario: endemic, quantity: model.endemic.I, printed: "9.091", expect: {verdict: reproduced}}
  - {id: level-formula, says: The endemic level has a closed form., scenario: endemic, check: formula,
     holds: I_star = model.endemic.I, expect: {verdict: supported}}
  - {id: saturation, says: Saturation lowers the endemic level., scenario: endemic, check: effect,
     quantity: model.endemic.I, falls_with: a, rises_with: beta, expect: {verdict: supported}}
  - {id: converges, says: The ODE tends to the endemic state., scenario: endemic, check: converges, to: endemic,
     expect: {verdict: supported}}
  - {id: law, says: "Without disease, S has an inverse gamma law.", scenario: no_disease, check: law, of: S,
     law: inverse_gamma, arguments: [1 + 2*mu/sigma_1^2, 2*Lambda/sigma_1^2], expect: {verdict: supported}}
  - {id: theorem, says: "If R0s < 1, the disease dies out.", scenario: endemic, check: theorem,
     conditions: R0s < 1, conclusion: extinction, along: beta, expect: {verdict: supported}}

figures:
  fig01:
    caption: The endemic state, and how saturation lowers it.
    columns: 2
    panels:
      - {kind: paths, scenario: endemic}
      - {kind: phase, scenario: endemic, x: S, y: I}
      - {kind: sweep, scenario: endemic, quantity: I_star, x: {parameters: a, range: [0, 1]}}
      - {kind: diagram, scenario: endemic}

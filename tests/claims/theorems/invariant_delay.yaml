# SIS in shares with a delay. With the incidence beta*I(t - tau)*(1 - I), I' = -gamma at I = 1 and I' >= 0 at I = 0.
# In the variant both factors are delayed. The inflow is then in [0, beta/4] while the past is in [0, 1], so the
# interval is invariant if beta < 4*gamma. From the constant history 1/2, I(tau) = b + (1/2 - b)*exp(-gamma*tau)
# with b = beta/(4*gamma), which passes 1 if b > 1 and tau is long. The answers are model-derived.
title: The unit interval of a delayed SIS model
model:
  infected: [I]
  equations:
    - dI/dt = beta*I(t - tau)*(1 - I) - gamma*I
variants:
  both_delayed:
    equations:
      - dI/dt = beta*I(t - tau)*(1 - I(t - tau)) - gamma*I
parameters: {beta: 0.6, gamma: 0.2, tau: 3}
initial: {I: 0.5}
scenarios:
  baseline: {t_end: 200}
  both_delayed: {t_end: 200, variant: both_delayed}
claims:
  - id: T_any_delay
    check: theorem
    scenario: baseline
    conclusion: {check: invariant, region: 0 <= I <= 1, system: ode}
    note: The field points inwards at both ends for any past in the interval.
  - id: T_small_inflow
    check: theorem
    scenario: both_delayed
    conditions: beta < 4*gamma
    along: beta
    conclusion: {check: invariant, region: 0 <= I <= 1, system: ode}
    note: At I = 1, I' <= beta/4 - gamma < 0.
  - id: F_as_without_delay
    check: theorem
    scenario: both_delayed
    conclusion: {check: invariant, region: 0 <= I <= 1, system: ode}
    note: At beta = 2 the path from I = 0.5 reaches 1.40 at t = 3.

# An incidence in sqrt(I). The growth per head, beta*S/sqrt(I), has no bound as I falls, so I always persists.
# The ODE rests at S = 9.81 and I = 0.0385.
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*sqrt(I) - mu*S) dt
    - dI = (beta*S*sqrt(I) - g*I) dt + s*I dB
parameters: {A: 1, mu: 0.1, beta: 0.01, g: 0.5, s: 0.1}
initial: {S: 10, I: 1}
scenarios:
  a: {t_end: 200}
  other_start: {t_end: 200, initial: {S: 9}}
  big_beta: {t_end: 200, parameters: {beta: 0.2}}
  ode: {t_end: 200, parameters: {s: 0}}
claims:
  - {id: F_ext, scenario: a, check: extinction}
  - {id: T_pers, scenario: a, check: persistence}
  - {id: T_pers_other_start, scenario: other_start, check: persistence}
  - {id: T_pers_big_beta, scenario: big_beta, check: persistence}
  - {id: T_pers_ode, scenario: ode, check: persistence}
  - {id: T_conv, scenario: ode, check: converges, to: endemic}

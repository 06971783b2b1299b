# All infection spills over from a logistic reservoir V. That dies out if r < s^2/2, and the infection with it, although
# the ODE has an endemic equilibrium. If r > s^2/2 it has a gamma law, and keeps the infection present.
model:
  infected: [I]
  equations:
    - dV = r*V*(1 - V/100) dt + s*V dB
    - dS = (1 - 0.1*S - 0.01*V*S) dt
    - dI = (0.01*V*S - g*I) dt
parameters: {r: 1, g: 1, s: 2}
initial: {V: 100, S: 10, I: 0.1}
scenarios:
  strong: {t_end: 50}
  weak: {t_end: 50, parameters: {s: 0.5}}
claims:
  - {id: T_a, scenario: strong, check: extinction}
  - {id: F_b, scenario: strong, check: persistence}
  - {id: F_c, scenario: weak, check: extinction}
  - {id: T_d, scenario: weak, check: persistence}

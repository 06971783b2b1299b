# The infection invades a full population, but an endemic state would need S = m/beta, below the Allee threshold A.
# So this planar system has no equilibrium or cycle with infection, and every outbreak ends the hosts and itself.
model:
  infected: [I]
  equations:
    - dS/dt = r*S*(S/A - 1)*(1 - S) - beta*S*I
    - dI/dt = beta*S*I - m*I
parameters: {r: 0.5, A: 0.2, beta: 1, m: 0.1}
initial: {S: 0.9, I: 0.1}
scenarios: {overshoot: {t_end: 200}, endemic: {t_end: 200, parameters: {m: 0.8}}}
claims:
  - {id: T_dies, scenario: overshoot, check: extinction}
  - {id: F_persists, scenario: overshoot, check: persistence}
  - {id: T_rate, scenario: overshoot, check: growth_rate, of: I, equals: -0.1}
  - {id: F_dies, scenario: endemic, check: extinction, note: "(0.8, 0.3) is stable."}

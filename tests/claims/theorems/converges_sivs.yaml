# SIS with a leaky, waning vaccine. The total tends to 1, and on that plane the Dulac function 1/I rules out cycles.
# If Rv > 1 there is one endemic equilibrium and it attracts. If Rb < 1, I falls whatever the vaccine does. Below
# Rv = 1 a backward bifurcation can leave a stable endemic equilibrium.
# The answers are model-derived.
model:
  infected: [I]
  equations:
    - dS/dt = mu - beta*S*I - (mu + phi)*S + gamma*I + theta*V
    - dV/dt = phi*S - e*beta*V*I - (mu + theta)*V
    - dI/dt = beta*(S + e*V)*I - (mu + gamma)*I
parameters: {mu: 0.02, beta: 2, phi: 0.1, gamma: 0.5, theta: 0.03, e: 0.2}
domains: {e: [0, 1]}
initial: {S: 0.4, V: 0.1, I: 0.5}
scenarios: {baseline: {t_end: 2000}}
quantities:
  Rb: beta/(mu + gamma)
  Rv: Rb*(mu + theta + e*phi)/(mu + theta + phi)
claims:
  - id: T_converges_endemic
    check: theorem
    system: ode
    conditions: Rv > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: The endemic equilibrium is unique, the disease persists and there is no cycle.
  - id: T_converges_free_basic
    check: theorem
    system: ode
    conditions: Rb < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: In the end S + e*V is at most 1, so I falls exponentially.
  - id: F_converges_backward_bifurcation
    check: theorem
    system: ode
    conditions: Rv < 1
    along: beta
    conclusion: {check: converges, to: disease_free}
    note: At phi = 0.5, gamma = 2, beta = 7, Rv is 0.945 and the solution tends to an endemic equilibrium.
  - id: F_converges_vaccine_term
    check: theorem
    system: ode
    conditions: Rb*(mu + theta + e*phi)/(mu + phi) > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: Waning is missing below the line, and at theta = 0.3, beta = 0.3 the number is 1.63 while Rb = 0.58.

# Immunity lasts tau. At the endemic equilibrium z^2 + p*z + q = h*exp(-z*tau), with p = mu + beta*Is, q = beta*Is*m and
# h = beta*Is*gamma*exp(-mu*tau) < q. A root i*w needs both p*w = -h*sin(w*tau) and
# w^4 + (p^2 - 2*q)*w^2 + q^2 - h^2 = 0. So there is none, at this delay or a shorter one with the same coefficients,
# if h*tau < p or p^2 > 2*q. The answers are model-derived.
model:
  infected: [I]
  equations:
    - dS/dt = A - beta*S*I - mu*S + gamma*exp(-mu*tau)*I(t - tau)
    - dI/dt = beta*S*I - (mu + gamma)*I
parameters: {A: 0.01, beta: 4, mu: 0.01, gamma: 1, tau: 2}
initial: {S: 0.5, I: 0.1}
scenarios: {baseline: {t_end: 600}}
quantities:
  m: mu + gamma
  Rb: beta*A/(mu*m)
  Is: A*(1 - 1/Rb)/(m - gamma*exp(-mu*tau))
  p: mu + beta*Is
  q: beta*Is*m
claims:
  - id: T_stability_short_immunity
    check: theorem
    system: ode
    conditions: [Rb > 1, gamma*tau*exp(-mu*tau) < 1]
    along: [beta, tau]
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: The condition gives h*tau < p, so no root reaches the imaginary axis.
  - id: T_stability_any_delay
    check: theorem
    system: ode
    conditions: [Rb > 1, p^2 > 2*q]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: The quartic in w has positive coefficients and so no real root.
  - id: F_stability_lost_factor_two
    check: theorem
    system: ode
    conditions: [Rb > 1, p^2 > q]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: At A = mu = 0.002, tau = 6, beta = 8.5, p^2/q is 1.08 and a pair of roots has a positive real part.

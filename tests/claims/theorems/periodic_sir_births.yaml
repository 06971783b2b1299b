# SIR in which births peak when transmission is lowest. With w = 2*pi/T the disease-free mean of S is
# A/mu + A*a*(mu*cos(w*t) + w*sin(w*t))/(mu^2 + w^2), so I invades at the rate
# L = (beta*A/mu)*(1 - a*eps*h/2) - mu - gamma - sigma2^2/2, with h = mu^2/(mu^2 + w^2) in (0, 1).
# S + I is a Lyapunov function and the noise is not degenerate, so L > 0 gives an attracting positive periodic law.
# If L < 0, I tends to 0.
# The answers are model-derived.
model:
  infected: [I]
  let:
    births: A*(1 + a*cos(2*pi*t/T))
    transmission: beta*(1 - eps*cos(2*pi*t/T))
  equations:
    - dS = (births - transmission*S*I - mu*S) dt + sigma1*S dB1
    - dI = (transmission*S*I - (mu + gamma)*I) dt + sigma2*I dB2
parameters: {A: 2, beta: 0.1, mu: 0.2, gamma: 0.3, sigma1: 0.05, sigma2: 0.15, a: 0.5, eps: 0.5, T: 20}
domains: {eps: [0, 1], a: [0, 1]}
initial: {S: 5, I: 1}
scenarios:
  baseline: {t_end: 400}
quantities:
  h: mu^2/(mu^2 + (2*pi/T)^2)
  k: mu + gamma + sigma2^2/2
claims:
  - id: T_threshold
    check: theorem
    conditions: beta*A*(1 - a*eps*h/2)/(mu*k) > 1
    along: beta
    conclusion: {check: periodic}
    note: The condition is L > 0.
  - id: T_mean_of_product
    check: theorem
    conditions: beta*A*(1 - a*eps/2)/(mu*k) > 1
    along: beta
    conclusion: {check: periodic}
    note: The mean of births times transmission gives a sufficient condition here, since h < 1.
  - id: F_product_of_means
    check: theorem
    conditions: beta*A/(mu*k) > 1
    along: beta
    conclusion: {check: periodic}
    note: At A = 10, mu = 1, beta = 0.2, a = eps = 1 and T = 100 the ratio is 1.53, but L = -0.307.
  - id: F_forgotten_ito
    check: theorem
    conditions: beta*A*(1 - a*eps*h/2)/(mu*(mu + gamma)) > 1
    along: beta
    conclusion: {check: periodic}
    note: At beta = 0.08 and sigma2 = 1 the ratio is 1.54, but L = -0.229.

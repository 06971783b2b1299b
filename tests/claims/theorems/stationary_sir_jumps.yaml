# SIR with linear noise and compensated jumps of I. Without disease S is ergodic with mean A/mu for every sigma1, so
# I invades at the rate L = beta*A/mu - mu - gamma - sigma2^2/2 - J, with J = nu*E[u - ln(1 + u)] >= 0. S + I is a
# Lyapunov function at infinity and the noise is not degenerate, so L > 0 gives an ergodic law with S, I > 0.
# If L < 0, comparison with the disease-free S shows that I tends to 0.
# The answers are model-derived.
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: true, mark: u, law: discrete, arguments: [-a, b], probabilities: [0.5, 0.5]}
  equations:
    - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + sigma2*I dB2 + u*I dN1
parameters: {A: 1, beta: 0.1, mu: 0.1, gamma: 0.3, sigma1: 0.05, sigma2: 0.1, nu: 0.5, a: 0.4, b: 0.3}
domains: {a: [0, 0.95]}
initial: {S: 5, I: 1}
scenarios:
  baseline: {t_end: 400}
quantities:
  J: nu*mean(u, u - log(1 + u))
  k: mu + gamma + sigma2^2/2
claims:
  - id: T_threshold
    check: theorem
    conditions: beta*A/(mu*(k + J)) > 1
    along: beta
    conclusion: {check: stationary}
    note: The condition is L > 0.
  - id: T_disease_free_mean
    check: theorem
    conditions: model.disease_free_mean(beta*S) > k + nu*mean(u, u^2/(1 + u))
    along: beta
    conclusion: {check: stationary, of: [S, I]}
    note: Since ln(1 + u) >= u/(1 + u), the jump term is at least J, so L > 0.
  - id: F_jump_sign
    check: theorem
    conditions: beta*A/mu > k - J
    along: beta
    conclusion: {check: stationary}
    note: At a = 0.9 and nu = 2 the condition reads 1 > -1.035, but L = -0.845.
  - id: F_jumps_as_variance
    check: theorem
    conditions: beta*A/mu > k + nu*mean(u, u^2)/2
    along: beta
    conclusion: {check: stationary}
    note: The bound u - ln(1 + u) <= u^2/2 needs u >= 0; at a = 0.9 and nu = 2, 1 > 0.855 holds, but L = -0.845.

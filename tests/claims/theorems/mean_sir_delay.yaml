# SIR with a latent period tau, which the share p = exp(-mu*tau) survives. With m = mu + gamma, V = p*S(t - tau) + I has
# the drift p*A - mu*p*S(t - tau) - m*I and a bounded moment above the first, so mu*<S> + m*<I>/p = A for all
# parameters. Also limsup S <= A/mu, so if Rd = beta*A*p/(mu*m) < 1, E[I] decays exponentially and <S> = A/mu.
# The means at the failing points are simulated.
# The answers are model-derived.
model:
  infected: [I]
  let: {incidence: beta*S*I}
  equations:
    - dS = (A - incidence - mu*S) dt
    - dI = (exp(-mu*tau)*incidence(t - tau) - (mu + gamma)*I) dt + sigma*I dB
parameters: {A: 1, beta: 0.1, mu: 0.1, gamma: 0.2, tau: 1, sigma: 0.1}
initial: {S: 5, I: 1}
scenarios:
  baseline: {t_end: 400}
quantities:
  Rd: beta*A*exp(-mu*tau)/(mu*(mu + gamma))
claims:
  - id: T_upper_bound
    check: theorem
    conclusion: {check: time_mean, of: I, at_most: A*exp(-mu*tau)/(mu + gamma)}
    note: The balance of means gives the bound, since <S> >= 0.
  - id: T_disease_free_mean
    check: theorem
    conditions: Rd < 1
    along: beta
    conclusion: {check: time_mean, of: S, equals: A/mu}
    note: I dies out, and the balance of means leaves <S> = A/mu.
  - id: F_survival_rate_in_bound
    check: theorem
    conclusion: {check: time_mean, of: I, at_most: A*exp(-(mu + gamma)*tau)/(mu + gamma)}
    note: The latent do not recover; at tau = 5 the bound is 0.744 and the mean is about 1.02.
  - id: F_survival_rate_in_condition
    check: theorem
    conditions: beta*A*exp(-(mu + gamma)*tau)/(mu*(mu + gamma)) < 1
    along: beta
    conclusion: {check: time_mean, of: S, equals: A/mu}
    note: At tau = 5 the ratio is 0.74, but Rd = 2.02 and the mean of S is about 5, not 10.

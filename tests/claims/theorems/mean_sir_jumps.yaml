# SIR in which campaigns remove a uniform share of the infected, at most a. I loses m = mu + gamma + nu*a/2 in the
# mean, and ln I loses k = mu + gamma + sigma2^2/2 - nu*E[ln(1 + u)] >= m. S + I has a bounded moment above the first,
# so the time means obey mu*<S> + m*<I> = A. With Rs = beta*A/(mu*k) > 1, ln I/t -> 0 gives <S> = k/beta and
# <I> = (k/m)*mu*(Rs - 1)/beta. With Rs < 1, <S> = A/mu and <I> = 0. For N = S + I, A - m*E[N] <= E[N]' <= A - mu*E[N].
# The answers are model-derived.
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: false, mark: u, law: uniform, arguments: [-a, 0]}
  equations:
    - dS = (A - beta*S*I - mu*S) dt + sigma1*S dB1
    - dI = (beta*S*I - (mu + gamma)*I) dt + sigma2*I dB2 + u*I dN1
parameters: {A: 0.2, beta: 0.5, mu: 0.1, gamma: 0.3, sigma1: 0.05, sigma2: 0.1, nu: 0.5, a: 0.4}
domains: {a: [0, 0.95]}
initial: {S: 1.5, I: 0.1}
scenarios:
  baseline: {t_end: 400}
quantities:
  m: mu + gamma + nu*a/2
  k: mu + gamma + sigma2^2/2 - nu*mean(u, log(1 + u))
  Rs: beta*A/(mu*k)
claims:
  - id: T_persistence_in_mean
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_least: mu*(Rs - 1)/beta}
    note: The mean is k/m >= 1 times the bound.
  - id: T_mean_of_susceptibles
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: S, equals: k/beta}
    note: The drift of ln I has mean zero under the stationary law.
  - id: T_total_at_time
    check: theorem
    conclusion:
      check: mean_at
      of: S + I
      at: 2
      at_most: A/mu + (model.initial.S + model.initial.I - A/mu)*exp(-2*mu)
    note: Gronwall's inequality applies to E[N]' <= A - mu*E[N].
  - id: F_dropped_factor
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_least: mu*(Rs - 1)}
    note: The factor 1/beta is dropped; at beta = 2 the bound is 0.666 and the mean is 0.348.
  - id: F_deterministic_condition
    check: theorem
    conditions: beta*A/(mu*(mu + gamma)) > 1
    along: beta
    conclusion: {check: time_mean, of: S, equals: k/beta}
    note: At beta = 0.23 the ratio is 1.15, but Rs = 0.88, so the mean is A/mu = 2 and not 2.27.
  - id: F_start_not_assumed
    check: theorem
    conclusion: {check: mean_at, of: S + I, at: 2, at_most: A/mu}
    note: The hypothesis N(0) <= A/mu is missing; at A = 0.02 the bound is 0.2 and E[N(2)] >= 1.6*exp(-1) = 0.589.

# Immunity lasts tau; the recovered feed nothing else and are left out. With m = mu + gamma + alpha and
# c = m + sigma2^2/2, ln I gives <S> = c/beta if Rs > 1, and the sum gives A = mu<S> + (m - gamma*exp(-mu*tau))<I>.
# The answers are model-derived.
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - mu*S + gamma*exp(-mu*tau)*I(t - tau)) dt + sigma1*S dB1
    - dI = (beta*S*I - (mu + gamma + alpha)*I) dt + sigma2*I dB2
parameters: {A: 1, beta: 0.4, mu: 0.2, gamma: 0.3, alpha: 0.1, tau: 2, sigma1: 0.08, sigma2: 0.1}
initial: {S: 2, I: 1}
scenarios: {baseline: {t_end: 500}}
quantities:
  m: mu + gamma + alpha
  c: m + sigma2^2/2
  Rs: beta*A/(mu*c)
claims:
  - id: T_mean_exact_delay
    check: theorem
    conditions: ["Rs > 1", "mu > max(sigma1^2, sigma2^2)/2"]
    along: beta
    conclusion: {check: time_mean, of: I, equals: mu*c*(Rs - 1)/(beta*(m - gamma*exp(-mu*tau)))}
    note: It solves the two balance equations.
  - id: F_mean_survival_factor
    check: theorem
    conditions: ["Rs > 1", "mu > max(sigma1^2, sigma2^2)/2"]
    along: beta
    conclusion: {check: time_mean, of: I, at_least: mu*c*(Rs - 1)/(beta*(mu + alpha + gamma*exp(-mu*tau)))}
    note: The share that survives replaces the share that dies, and at tau = 10 the bound is 2.05 but the mean is 1.25.

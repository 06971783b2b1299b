# SIR with vaccination and saturated incidence f. Write k = mu + p, m = mu + gamma and c = m + sigma2^2/2. If Rs > 1 the
# long-run means obey A = k<S> + m<I>, <f> = m<I> and, from ln I, beta<S> - a<f> = c.
# Hence <I> = k*c*(Rs - 1)/(m*(beta + a*k)) exactly.
# The answers are model-derived.
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I/(1 + a*I) - (mu + p)*S) dt + sigma1*S dB1
    - dI = (beta*S*I/(1 + a*I) - (mu + gamma)*I) dt + sigma2*I dB2
    - dR = (p*S + gamma*I - mu*R) dt + sigma3*R dB3
parameters: {A: 1, beta: 0.5, a: 0.4, mu: 0.2, p: 0.1, gamma: 0.3, sigma1: 0.1, sigma2: 0.15, sigma3: 0.1}
initial: {S: 2, I: 0.5, R: 1}
scenarios: {baseline: {t_end: 500}}
quantities:
  k: mu + p
  m: mu + gamma
  c: m + sigma2^2/2
  Rs: beta*A/(k*c)
claims:
  - id: T_mean_lower
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_least: k*(Rs - 1)/(beta + a*k)}
    note: The mean is this bound times c/m, which exceeds 1.
  - id: T_mean_upper
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_most: k*c*(Rs - 1)/(m*beta)}
    note: The mean is this bound times beta/(beta + a*k), which is below 1.
  - id: F_mean_saturation_misses_vaccination
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_least: k*(Rs - 1)/(beta + a*mu)}
    note: The denominator has mu for mu + p, and at p = 0.5, a = 4 the bound is 0.214 while the mean is 0.086.
  - id: F_mean_upper_without_ito
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: {check: time_mean, of: I, at_most: k*(Rs - 1)/beta}
    note: The factor c/m is lost, and at sigma2 = 1, a = 0.1 the bound is 0.40 while the mean is 0.75.

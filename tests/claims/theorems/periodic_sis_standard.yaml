# SIS with standard incidence and seasonal contacts and noise. Without infection S/N = 1, so ln I grows at
# beta - m - sigma2^2*(1 + h^2/2)/2 over a period, with m = mu + gamma + alpha. Its sign separates a positive periodic
# law from extinction.
# The answers are model-derived.
model:
  infected: [I]
  period: 4
  let:
    incidence: beta*(1 + e*sin(2*pi*t/4))*S*I/(S + I)
  equations:
    - dS = (A - incidence - mu*S + gamma*I) dt + sigma1*S dB1
    - dI = (incidence - (mu + gamma + alpha)*I) dt + sigma2*(1 + h*sin(2*pi*t/4))*I dB2
parameters: {A: 1, beta: 1.2, e: 0.3, h: 0.7, mu: 0.2, gamma: 0.2, alpha: 0.1, sigma1: 0.1, sigma2: 0.3}
domains: {e: [0, 0.95], h: [0, 0.95]}
initial: {S: 3, I: 1}
scenarios: {baseline: {t_end: 200}}
quantities:
  m: mu + gamma + alpha
claims:
  - id: T_periodic_mean_square
    check: theorem
    conditions: beta/(m + sigma2^2*(1 + h^2/2)/2) > 1
    along: beta
    conclusion: periodic
    note: The condition says that the invasion rate over a period is positive.
  - id: F_periodic_square_of_mean
    check: theorem
    conditions: beta/(m + sigma2^2/2) > 1
    along: beta
    conclusion: periodic
    note: At sigma2 = 1.5, h = 0.9, beta = 1.8 the number is 1.11 while the invasion rate is -0.28.
  - id: F_periodic_highest_contact
    check: theorem
    conditions: beta*(1 + e)/(m + sigma2^2*(1 + h)^2/2) > 1
    along: beta
    conclusion: periodic
    note: Maxima are taken above and below the line, and at beta = 0.5 the number is 1.03 but the rate is -0.056.

# SIRS with saturated incidence, and births and contacts in opposite seasons. Without infection the mean of S is
# A/mu + A*b*(mu*cos(w*t) + w*sin(w*t))/(mu^2 + w^2), w = 2*pi/12. So ln I grows at
# (beta*A/mu)*(1 - b*e*mu^2/(2*(mu^2 + w^2))) - c, whose sign separates a positive periodic law from extinction.
# The answers are model-derived.
model:
  infected: [I]
  period: 12
  let:
    incidence: beta*(1 - e*cos(2*pi*t/12))*S*I/(1 + a*I)
  equations:
    - dS = (A*(1 + b*cos(2*pi*t/12)) - incidence - mu*S + delta*R) dt + sigma1*S dB1
    - dI = (incidence - (mu + gamma)*I) dt + sigma2*I dB2
    - dR = (gamma*I - (mu + delta)*R) dt + sigma3*R dB3
parameters: {A: 1, b: 0.7, beta: 0.6, e: 0.6, a: 0.3, mu: 0.3, gamma: 0.4, delta: 0.1,
  sigma1: 0.05, sigma2: 0.15, sigma3: 0.05}
domains: {b: [0, 0.95], e: [0, 0.95]}
initial: {S: 2, I: 0.5, R: 0.5}
scenarios: {baseline: {t_end: 360}}
quantities:
  c: mu + gamma + sigma2^2/2
  Rs: beta*A/mu*(1 - b*e*mu^2/(2*(mu^2 + (pi/6)^2)))/c
claims:
  - id: T_periodic_sharp
    check: theorem
    conditions: Rs > 1
    along: beta
    conclusion: periodic
    note: The invasion rate over a period is c*(Rs - 1).
  - id: T_periodic_lowest_contact
    check: theorem
    conditions: beta*(1 - e)*A/((mu + sigma1^2/2)*c) > 1
    along: beta
    conclusion: periodic
    note: This number is at most Rs.
  - id: F_periodic_averaged_rates
    check: theorem
    conditions: beta*A/((mu + sigma1^2/2)*c) > 1
    along: beta
    conclusion: periodic
    note: The mean of a product is split, and at mu = 1, b = e = 0.9, beta = 1.7 the number is 1.20 but Rs = 0.82.

# The model of regulated_host. For a > mu the host outgrows any noise on I, so the theorem is true.
model:
  infected: [I]
  equations:
    - dS = (a*(S + I) - mu*S - b*S*I + g*I) dt
    - dI = (b*S*I - (mu + alpha + g)*I) dt + s*I dB
parameters: {a: 0.2, mu: 0.1, alpha: 0.5, g: 0.2, b: 0.1, s: 0.1}
initial: {S: 8, I: 2}
scenarios: {a: {t_end: 200}}
claims:
  - {id: T_thm, check: theorem, conditions: [a > mu, alpha > a - mu], conclusion: persistence, along: alpha}

# A host that grows at a - mu = 0.1 without the disease, and is held by it (Anderson and May). So I cannot die out.
# The generator on ln I gives ES = 8.05, and on S + I it gives (a - mu)(ES + EI) = alpha EI, so EI = 2.0125.
model:
  infected: [I]
  equations:
    - dS = (a*(S + I) - mu*S - b*S*I + g*I) dt
    - dI = (b*S*I - (mu + alpha + g)*I) dt + s*I dB
parameters: {a: 0.2, mu: 0.1, alpha: 0.5, g: 0.2, b: 0.1, s: 0.1}
initial: {S: 8, I: 2}
scenarios: {a: {t_end: 200}}
claims:
  - {id: F_ext, check: extinction}
  - {id: T_pers, check: persistence}
  - {id: T_stat, check: stationary}
  - {id: T_mean, check: time_mean, of: I, equals: 2.0125}
  - {id: F_noise, check: noise_extinction}

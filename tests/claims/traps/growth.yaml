# A geometric Brownian motion, whose logarithm grows at b - g - sigma^2/2 = 0.295.
model:
  infected: [I]
  equations:
    - dI = (b - g)*I dt + sigma*I dB
parameters: {b: 0.5, g: 0.2, sigma: 0.1}
initial: {I: 1}
scenarios: {a: {t_end: 20}}
claims:
  - {id: T_rate, check: growth_rate, of: I, equals: b - g - sigma^2/2}
  - {id: F_rate, check: growth_rate, of: I, equals: 0}

# An infection of three days in a life of 70 years. S + I stays below 1, and the first peak, 0.234, is the highest.
model:
  infected: [I]
  equations:
    - dS/dt = mu - beta*S*I - mu*S
    - dI/dt = beta*S*I - (mu + gamma)*I
parameters: {mu: 1/(70*365), beta: 2.5/3, gamma: 1/3}
initial: {S: 0.999, I: 0.001}
scenarios:
  y50: {t_end: 18250}
  y100: {t_end: 36500}
  y200: {t_end: 73000}
claims:
  - {id: T_50, scenario: y50, quantity: model.peak.I, printed: 0.234}
  - {id: T_100, scenario: y100, quantity: model.peak.I, printed: 0.234}
  - {id: T_200, scenario: y200, quantity: model.peak.I, printed: 0.234}

# (x, y) has one law, which is symmetric about 0, so the exponent is beta - gamma = 0.05. But a path stays in one of the
# two wells for about 2e10 time units, so no simulation shows that law.
model:
  infected: [I]
  signed: [x, y]
  equations:
    - dx = (x - x^3) dt + s dB1
    - dy = (x - y) dt + s dB2
    - dI = (beta*(1 + 0.4*y)*(1 - I) - gamma)*I dt
parameters: {beta: 0.5, gamma: 0.45, s: 0.15}
initial: {x: -1, y: -1, I: 0.1}
scenarios:
  left: {t_end: 200}
  right: {t_end: 200, initial: {x: 1, y: 1}}
  endemic: {t_end: 200, parameters: {gamma: 0.1}}
claims:
  - {id: T_pers_left, scenario: left, check: persistence}
  - {id: T_pers_right, scenario: right, check: persistence}
  - {id: T_mean_x, scenario: endemic, check: time_mean, of: x, between: [-0.1, 0.1]}
  - {id: T_mean_y, scenario: endemic, check: time_mean, of: y, between: [-0.1, 0.1]} # Ey = Ex by L y

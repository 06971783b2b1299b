# The synthetic counts grow by 0.1 a day, so the fit replaces g = 5 by 0.2. There b < 0.4 and b - g > 0: the theorem is false.
model:
  infected: [I]
  equations:
    - dI = (b*I*(1 - I/1e9) - g*I) dt
parameters: {b: 0.3, g: 5}
initial: {I: 100}
series: {cases: {file: cases.csv}}
scenarios:
  a:
    t_end: 19
    calibrate: {from: 2020-03-01, to: 2020-03-20, observe: {series: cases, value: I}, free: {g: [0.01, 10]}}
claims:
  - {id: F_theorem, check: theorem, conditions: b < 0.4, conclusion: extinction, along: b}

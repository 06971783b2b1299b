model:
  infected: [I]
  equations:
    - dI/dt = beta*I - gamma*I
parameters: {beta: 0.3, gamma: 0.2}
initial: {I: 1}
series:
  cases: {file: month_first_day.csv}
scenarios:
  early:
    calibrate:
      from: 2019-12-31
      to: 2020-12-31
      observe: {series: cases, total_of: beta*I}
      free: {beta: [0.2, 0.25], I: [0.01, 100]}
claims:
  - {id: fits, check: fit}

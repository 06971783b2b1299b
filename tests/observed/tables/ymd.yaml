model:
  infected: [I]
  equations:
    - dI/dt = beta*I - gamma*I
parameters: {beta: 0.3, gamma: 0.2}
initial: {I: 1}
series:
  cases: {file: ymd.csv, value: cases, date_column: day, first_date: 2020-03-22}
scenarios:
  early:
    calibrate:
      from: 2020-03-21
      to: 2020-04-10
      observe: {series: cases, total_of: beta*I}
      free: {beta: [0.1, 0.5], I: [0.01, 1000]}
claims:
  - {id: fits, check: fit}

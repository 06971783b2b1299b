model:
  infected: [I]
  equations:
    - dI/dt = beta*I - gamma*I
parameters: {beta: 0.3, gamma: 0.2}
initial: {I: 1}
series:
  cases: {file: undated_row.csv}
scenarios:
  early:
    calibrate:
      from: 2014-04-30
      to: 2014-05-04
      observe: {series: cases, total_of: beta*I}
      free: {beta: [0.1, 0.5], I: [0.01, 1000]}
claims:
  - {id: fits, check: fit}

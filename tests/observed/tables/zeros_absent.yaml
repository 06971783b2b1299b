model:
  infected: [I]
  equations:
    - dI/dt = beta*I - gamma*I
parameters: {beta: 0.3, gamma: 0.2}
initial: {I: 1}
series:
  cases: {file: zeros_absent.csv}
scenarios:
  early:
    calibrate:
      from: 2020-03-01
      to: 2020-04-30
      observe: {series: cases, total_of: beta*I, errors: poisson}
      free: {beta: [0.1, 0.5], I: [0.01, 100]}
claims:
  - {id: fits, check: fit}

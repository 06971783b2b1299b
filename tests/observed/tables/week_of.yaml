time_unit: days
model:
  infected: [I]
  freeze_at: 0
  let: {b: "switch(t, beta0, 35, beta1)"}
  equations:
    - dS/dt = -b*S*I/N
    - dI/dt = b*S*I/N - gamma*I
parameters: {N: 1e6, beta0: 0.3, beta1: 0.1, gamma: 0.2}
initial: {S: N - I, I: 20}
series:
  cases: {file: week_of.csv}
scenarios:
  wave:
    calibrate:
      from: 2020-03-01
      to: 2020-06-21
      observe: {series: cases, total_of: b*S*I/N}
      free: {beta0: [0.1, 1], beta1: [0.01, 1], I: [1, 1e4]}
claims:
  - {id: fits, check: fit}

# model.R0 is one number, 3.125, so an index on it must be refused.
model:
  infected: [I]
  regimes: {r: {generator: Q}}
  equations:
    - dI/dt = (beta[r]*(1 - I) - 0.4)*I
parameters: {beta: [0.5, 2], Q: [[-1, 1], [1, -1]]}
initial: {I: 0.1}
scenarios: {a: {t_end: 100}}
claims:
  - {id: T_R01, quantity: "model.R0[1]", printed: 1.25}
  - {id: F_R07, quantity: "model.R0[7]", printed: 3.125}

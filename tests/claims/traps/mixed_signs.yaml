# The exponent is beta - gamma - nu*mean(q - ln(1 + q)), and q - ln(1 + q) exceeds q^2/2 where q is negative. So the
# theorem fails at points with the signs of the file's own q, such as the scenario `cex`.
model:
  infected: [I]
  regimes: {r: {generator: Q}}
  jumps: {N1: {rate: nu, compensated: true}}
  equations:
    - dI = (beta - gamma - I)*I dt + q[r]*I dN1
parameters: {beta: 0.5, gamma: 0.2, nu: 1, q: [-0.2, 0.4], Q: [[-1, 1], [1, -1]]}
initial: {I: 0.1}
scenarios:
  mixed: {t_end: 100}
  cex: {t_end: 100, parameters: {q: [-0.9, 0.04]}}
quantities:
  c: beta - gamma - nu*mean(r, q[r]^2/2)
claims:
  - {id: F_per, scenario: mixed, check: theorem, conditions: c > 0, conclusion: persistence, along: beta}
  - {id: T_cex_meets, scenario: cex, check: inequality, holds: c > 0}   # 0.0971
  - {id: T_cex_dies, scenario: cex, check: extinction}   # 0.3 - 0.7017

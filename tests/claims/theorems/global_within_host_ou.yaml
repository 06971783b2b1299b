# A virus whose infection rate follows an Ornstein-Uhlenbeck process z. If the rate is beta*exp(z) or max(beta + z, 0),
# no state can reach 0, x + y is bounded and v is linear in y. The rate beta + z is negative with positive probability,
# and then the drift of y at y = 0 is negative.
# The answers are model-derived.
model:
  infected: [y, v]
  signed: [z]
  let: {contact: beta*exp(z)}
  equations:
    - dx = (s - d*x - contact*x*v) dt
    - dy = (contact*x*v - a*y) dt
    - dv = (k*y - c*v) dt
    - dz = -theta*z dt + sigma dB
variants:
  truncated:
    let: {contact: "max(beta + z, 0)"}
  linear:
    let: {contact: beta + z}
parameters: {s: 1, d: 0.2, beta: 0.3, a: 0.5, k: 2, c: 2, theta: 1, sigma: 0.08}
initial: {x: 4, y: 0.5, v: 0.5, z: 0}
scenarios:
  logarithmic: {t_end: 100}
  truncated: {t_end: 100, variant: truncated}
  linear: {t_end: 100, variant: linear}
claims:
  - id: T_global_log_ou
    check: theorem
    scenario: logarithmic
    conclusion: global_solution
    note: The rate is positive and continuous in time, and x + y is bounded.
  - id: T_global_truncated_ou
    check: theorem
    scenario: truncated
    conclusion: global_solution
    note: The rate is never negative, and x + y is bounded.
  - id: F_global_linear_ou
    check: theorem
    scenario: linear
    conclusion: global_solution
    note: At sigma = 0.8, beta = 0.05, from x = 5, y = 0.01, v = 5, the rate often turns negative and takes y below 0.

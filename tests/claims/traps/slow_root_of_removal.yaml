# I^0.2 falls at the steady rate gamma/5, so I reaches 0 at t = 10. ln(K/X) only grows exponentially, so X never does.
model:
  equations:
    - dI/dt = -gamma*I^0.8
    - dX/dt = k*X*log(X/K)
parameters: {gamma: 0.5, k: 0.1, K: 2}
initial: {I: 1, X: 1}
scenarios: {only: {t_end: 5}}
claims:
  - {id: F_stays_positive, check: invariant, region: I > 0, starts: any}
  - {id: T_gompertz_stays_positive, check: invariant, region: X > 0, starts: any}

# The drift is linear, so the mean of X is 0.1 exp(-t). But paths pass zero and X is not `signed`, so both claims stay open.
model:
  equations:
    - dX = -k*X dt + sigma dB
parameters: {k: 1, sigma: 0.5}
initial: {X: 0.1}
scenarios: {a: {t_end: 2}}
claims:
  - {id: T_at, check: mean_at, of: X, at: 2, equals: 0.1*exp(-2)}
  - {id: T_window, check: time_mean, of: X, during: [0, 2], equals: 0.05*(1 - exp(-2))}

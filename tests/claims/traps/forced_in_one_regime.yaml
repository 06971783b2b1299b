# The inflow is seasonal in the second regime only. E[X] follows m' = 1 + sin(2 pi t)/4 - m, so the law is periodic
# and not stationary.
model:
  regimes: {k: {generator: Q}}
  equations:
    - dX = (1 + a[k]*sin(2*pi*t) - X) dt + sigma*X dB
parameters: {a: [0, 0.5], sigma: 0.2, Q: [[-5, 5], [5, -5]]}
initial: {X: 1}
scenarios:
  only: {t_end: 10}
claims:
  - {id: F_stationary, check: stationary}

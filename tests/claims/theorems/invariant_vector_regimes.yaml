# A vector-borne disease with switching vector births and deaths; X is the infected share of hosts. The vectors' total
# obeys dM/dt = L[r] - d[r]*M, so it stays between the least and the greatest L[r]/d[r]. It crosses any level between
# them. At X = 1 the drift is negative and the noise vanishes.
# The answers are model-derived.
model:
  infected: [X, V]
  regimes:
    r: {generator: G}
  equations:
    - dX = (b*V*(1 - X) - gamma*X) dt + sigma*X*(1 - X) dB
    - dU = (L[r] - c*U*X - d[r]*U) dt
    - dV = (c*U*X - d[r]*V) dt
parameters: {b: 0.2, c: 0.4, gamma: 0.2, sigma: 0.1, L: [2, 1], d: [0.5, 0.4], G: [[-0.5, 0.5], [0.5, -0.5]]}
initial: {X: 0.1, U: 2.5, V: 0.3}
scenarios: {baseline: {t_end: 200}}
quantities:
  Mhigh: max(r, L[r])/min(r, d[r])
  Mlow: min(r, L[r])/max(r, d[r])
  Mtop: max(r, L[r])/max(r, d[r])
claims:
  - id: T_invariant_extreme_rates
    check: theorem
    conclusion: {check: invariant, region: [X <= 1, U + V >= Mlow, U + V <= Mhigh]}
    note: Every L[r]/d[r] lies between the two bounds.
  - id: F_invariant_maxima
    check: theorem
    conclusion: {check: invariant, region: [X <= 1, U + V <= Mtop]}
    note: The greatest death rate replaces the least, and at d = [0.2, 0.4] the total tends to 10 in regime 1, above 5.

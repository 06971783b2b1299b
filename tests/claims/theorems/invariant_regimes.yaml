# SIS whose recruitment, death and transmission switch. In regime r, N = S + I has N' = A[r] - mu[r]*N - alpha*I.
# So N' <= 0 in all regimes from max A/mu up, and N' >= 0 in all from min A/(mu + alpha) down.
# Any lower ceiling is crossed during a stay in the regime with the largest A/mu when I is small. The ratio of the
# means and max A/max mu can both be lower, though at the file's values all three are 10.
# The answers are model-derived.
title: The feasible region under regime switching
model:
  infected: [I]
  regimes:
    r: {generator: Q, start: 1}
  equations:
    - dS = (A[r] - beta[r]*S*I - mu[r]*S + gamma*I) dt - sigma*S*I dB
    - dI = (beta[r]*S*I - (mu[r] + alpha + gamma)*I) dt + sigma*S*I dB
parameters:
  Adry: 1
  Awet: 2
  mudry: 0.1
  muwet: 0.2
  A: [Adry, Awet]
  mu: [mudry, muwet]
  beta: [0.03, 0.08]
  alpha: 0.1
  gamma: 0.2
  sigma: 0.01
  Q: [[-0.3, 0.3], [0.5, -0.5]]
initial: {S: 6, I: 1}
quantities:
  Nhigh: max(r, A[r]/mu[r])
  Nlow: min(r, A[r]/(mu[r] + alpha))
  Nmean: mean(r, A[r])/mean(r, mu[r])
  Nmaxima: max(r, A[r])/max(r, mu[r])
scenarios:
  baseline: {t_end: 200}
claims:
  - id: T_extreme_regimes
    check: theorem
    conclusion: {check: invariant, region: [S > 0, I > 0, Nlow <= S + I <= Nhigh], starts: any}
    note: The drift of the total points inwards at both bounds in every regime.
  - id: F_averaged_bound
    check: theorem
    conclusion: {check: invariant, region: [S > 0, I > 0, S + I <= Nmean], starts: any}
    note: At Adry = 2 the bound is 14.5, where N' = 0.55 - 0.1*I in regime 1.
  - id: F_ratio_of_maxima
    check: theorem
    conclusion: {check: invariant, region: [S > 0, I > 0, S + I <= Nmaxima], starts: any}
    note: At Adry = 2 the bound is 10, where N' = 1 - 0.1*I in regime 1.

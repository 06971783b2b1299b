# A jump takes I to I + q*I*(1 - I), which is above 1 if q*I > 1. Three quick jumps take 0.5 to 0.8, 0.992 and 1.0015.
model:
  infected: [I]
  jumps: {N1: {rate: 0.005, compensated: false}}
  equations:
    - dI = (1 - I - 0.5)*I dt + q*I*(1 - I) dN1
parameters: {q: 1.2}
initial: {I: 0.5}
scenarios: {a: {t_end: 100}}
claims:
  - {id: F_any, check: invariant, region: 0 < I < 1, starts: any}
  - {id: F_own, check: invariant, region: 0 < I < 1, starts: own}
  - {id: F_closed, check: invariant, region: 0 <= I <= 1, starts: any}

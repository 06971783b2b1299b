# With u > L the vectors die out from any start below 1, and the infection does too. The scenario `witness` is such a
# point, meets the condition and lies within the ranges of the search, so the theorem is false.
model:
  infected: [I_h, I_v]
  equations:
    - dI_h/dt = a*I_v*(1 - I_h) - m*I_h
    - dS_v/dt = L*(S_v + I_v) - b*I_h*S_v - (u + r*(S_v + I_v))*S_v
    - dI_v/dt = b*I_h*S_v - (u + r*(S_v + I_v))*I_v
parameters: {a: 2, b: 3, m: 0.1, L: 2, u: 1, r: L - u}
initial: {I_h: 0.1, S_v: 0.5, I_v: 0.01}
scenarios: {base: {t_end: 100}, witness: {t_end: 100, parameters: {u: 3}}}
claims:
  - {id: F_theorem, scenario: base, check: theorem, conditions: a*b/(m*L) > 1, conclusion: persistence, along: a}
  - {id: T_meets, scenario: witness, check: inequality, holds: a*b/(m*L) > 1}
  - {id: F_persists, scenario: witness, check: persistence}

# A persists, and gives rise to B in half of each year, though not at t = 0. So B cannot die out.
model:
  infected: [A, B]
  let: {s: "max(sin(2*pi*t), 0)"}
  equations:
    - dS = (1 - S - 4*S*A - 2*S*B) dt
    - dA = (4*S*A - A - c*s*A) dt + 0.1*A dB1
    - dB = (2*S*B - B + c*s*A) dt
parameters: {c: 0.1}
initial: {S: 0.9, A: 0.1, B: 0.1}
scenarios: {only: {t_end: 20}}
claims:
  - {id: T_a, check: persistence, of: B}

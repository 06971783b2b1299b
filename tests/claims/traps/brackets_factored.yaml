# The model of brackets_expanded, with J taken out of two terms. I ends, and J persists since b2/g = 4.
model:
  infected: [I, J]
  equations:
    - dS = (mu - b1*S*I - b2*S*J - mu*S) dt
    - dI = (b1*S*I - g*I - m*I) dt + s*sqrt(I) dB
    - dJ = ((b2*S - g)*J + m*I) dt
parameters: {mu: 0.1, b1: 0.2, b2: 2, g: 0.5, m: 0.05, s: 0.05}
initial: {S: 0.9, I: 0.05, J: 0.05}
scenarios: {a: {t_end: 100}}
claims:
  - {id: F_dies, check: extinction}
  - {id: T_J_persists, check: persistence, of: J}

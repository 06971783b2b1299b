# I is imported and J is not. In the long run S <= 1, so ln J falls at g - b2 = 0.4 or faster.
model:
  infected: [I, J]
  equations:
    - dS = (mu - b1*S*I - b2*S*J - mu*S) dt
    - dI = (eps + b1*S*I - g*I) dt
    - dJ = (b2*S*J - g*J) dt
parameters: {mu: 0.1, b1: 0.2, b2: 0.1, g: 0.5, eps: 0.01}
initial: {S: 0.9, I: 0.05, J: 0.05}
scenarios: {a: {t_end: 100}}
claims:
  - {id: F_J_persists, check: persistence, of: J}

# The share y of the infected has y' = (beta - alpha) y (1 - y) without noise, and N' = -alpha y N, so S tends to 0.81.
# With noise y still tends to zero exponentially, so S stays positive. A scarce population shrinks only while infected.
model:
  infected: [I]
  equations:
    - dS = -beta*S*I/(S + I) dt
    - dI = (beta*S*I/(S + I) - alpha*I) dt + 0.3*I dB
parameters: {beta: 0.5, alpha: 1}
initial: {S: 0.9, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: extinction}
  - {id: T_b, check: persistence, of: S}

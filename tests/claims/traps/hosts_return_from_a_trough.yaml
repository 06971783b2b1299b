# Without infection the hosts grow logistically, so the empty population repels, and R0 = beta K k/(c d) = 4.
# The start has a transmission rate so high that the first epidemic takes the hosts below 1e-9 of their number. The rate
# then falls to beta, and they return to the stable equilibrium with S = c d/(beta k) = 0.25 and I = 0.1875.
model:
  infected: [I, W]
  signed: [x]
  equations:
    - dS = (b*S*(1 - S/K) - x*S*W) dt
    - dI = (x*S*W - d*I) dt
    - dW = (k*I - c*W) dt
    - dx = theta*(beta - x) dt
parameters: {b: 1, K: 1, d: 1, k: 10, c: 10, beta: 4, theta: 0.2}
initial: {S: 1, I: 0.01, W: 0.01, x: 300}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: persistence}
  - {id: F_b, check: extinction}
  - {id: T_c, check: converges, to: endemic}

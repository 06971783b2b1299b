# The drift draws (x, y) to (c, 0), where the noise vanishes. But by Ito's formula its distance grows exactly like
# exp(t). So transmission tends to 0.5, which exceeds the recovery rate, and the infection persists.
model:
  infected: [I]
  signed: [x, y]
  equations:
    - dx = (c - x) dt + 2*y dB
    - dy = -y dt - 2*(x - c) dB
    - dI = ((0.5 - 0.4/(1 + (x - c)^2 + y^2))*(1 - I)*I - 0.3*I) dt
parameters: {c: 1}
initial: {x: 2, y: 0, I: 0.1}
scenarios:
  only: {t_end: 20}
claims:
  - {id: F_a, check: inequality, holds: model.exponent < 0}

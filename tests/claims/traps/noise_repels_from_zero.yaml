# As in noise_repels_from_rest.yaml, with the rest at the origin, where x and y look like empty states.
model:
  infected: [I]
  signed: [x, y]
  equations:
    - dx = -x dt + 2*y dB
    - dy = -y dt - 2*x dB
    - dI = ((0.5 - 0.4/(1 + x^2 + y^2))*(1 - I)*I - 0.3*I) dt
initial: {x: 1, y: 0, I: 0.1}
scenarios:
  only: {t_end: 20}
claims:
  - {id: F_b, check: inequality, holds: model.exponent < 0}

# Near zero the vectors' scale density is constant and their speed density is V^(-1/2). Both are integrable, so by
# Feller's test zero is reached. The drift and the noise vanish there, so the vectors are lost, and the infection with
# them. The speed density has a finite integral, and is not the law.
model:
  infected: [I]
  equations:
    - dV = r*V*(1 - V) dt + s*V^0.25 dB
    - dI = (b*V*I*(1 - I) - g*I) dt
parameters: {r: 1, s: 1, b: 4, g: 1}
initial: {V: 1, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: F_a, check: stationary, of: [V]}
  - {id: F_b, check: persistence}
  - {id: T_c, check: extinction}
  - {id: F_d, check: time_mean, of: V, at_least: 0.3}

# In the ODE the vector V1 excludes V2, which does not transmit. With noise V1 alone has the mean 0.36, so V2 invades at
# 0.5 - 0.6*0.36 - 0.005 = 0.279. V2 alone has the mean 0.99, so V1 declines at 0.5 - 0.5*0.99 - 0.32 = -0.315.
# The infection dies out with V1.
model:
  infected: [I, y]
  equations:
    - dV1 = V1*(0.5 - 0.5*V1 - 0.5*V2) dt + 0.8*V1 dB1
    - dV2 = V2*(0.5 - 0.5*V2 - 0.6*V1) dt + 0.1*V2 dB2
    - dy = (0.5*I*(1 - y) - 0.2*y) dt
    - dI = (0.5*V1*y*(1 - I) - 0.1*I) dt
initial: {V1: 0.7, V2: 0.2, y: 0.1, I: 0.1}
scenarios:
  only: {t_end: 200}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}
  - {id: T_c, check: persistence, of: [V2]}

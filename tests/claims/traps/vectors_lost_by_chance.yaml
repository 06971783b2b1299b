# The vectors follow Feller's logistic diffusion, which reaches zero with probability 1 and stays there. The infection
# then dies out. That takes far longer than any simulation, in which a rare infection grows.
model:
  infected: [E, I]
  equations:
    - dV = r*V*(1 - V/100) dt + sqrt(V) dB
    - dE = (b*V*I*(1 - I - E) - 2*E) dt
    - dI = (2*E - g*I) dt
parameters: {r: 1, b: 0.05, g: 1}
initial: {V: 100, E: 0.1, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: extinction}
  - {id: F_b, check: persistence}

# Between jumps the hosts only decline, but each jump doubles them. Without infection their mean is 2 ln 2 - 0.2 = 1.19,
# so the exponent is 8 * 1.19 - 2 = 7.5.
model:
  infected: [I]
  jumps: {J: {rate: 2, compensated: false}}
  equations:
    - dS = (-0.2*S - S^2 - beta*S*I) dt + S dJ
    - dI = (beta*S*I - 2*I) dt
parameters: {beta: 8}
initial: {S: 0.9, I: 0.1}
scenarios: {only: {t_end: 20}}
claims:
  - {id: F_a, check: extinction}
  - {id: T_b, check: persistence}

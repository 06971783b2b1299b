# The hosts breed in half of each year, and not at t = 0. Without infection their mean is 6/pi - 1 = 0.91,
# so the exponent is 8 * 0.91 - 2 - 0.005 = 5.27.
model:
  infected: [I]
  let: {s: "max(sin(2*pi*t), 0)"}
  equations:
    - dS = (6*s*S - S - S^2 - beta*S*I) dt
    - dI = (beta*S*I - 2*I) dt + 0.1*I dB
parameters: {beta: 8}
initial: {S: 0.9, I: 0.1}
scenarios: {only: {t_end: 20}}
claims:
  - {id: F_a, check: extinction}
  - {id: T_b, check: persistence}

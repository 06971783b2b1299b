# Nobody is infected at t = 0, yet E and I are one strain. With the mean rates R0 = (12/pi)(2/3)/1.2 = 2.1, and the
# Floquet exponent without noise is about 0.6, far above the noise's 0.005.
model:
  infected: [E, I]
  let: {s: "max(sin(2*pi*t), 0)"}
  equations:
    - dS = (1 - S - beta*s*S*I) dt
    - dE = (beta*s*S*I - 3*E) dt + 0.1*E dB
    - dI = (2*E - 1.2*I) dt
parameters: {beta: 12}
initial: {S: 0.9, E: 0.1, I: 0.1}
scenarios: {only: {t_end: 20}}
claims:
  - {id: F_a, check: extinction}
  - {id: T_b, check: persistence}
  - {id: T_c, check: persistence, of: E}

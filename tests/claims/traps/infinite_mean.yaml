# A jump multiplies S by e^u, whose mean is 4. Without infection S is stationary, since 0.5*0.75 < 1, but its mean
# follows m' = 1 + (0.5*3 - 1) m and is infinite. So a rare I grows for every beta > 0.
model:
  infected: [I]
  jumps: {N1: {rate: 0.5, compensated: false, mark: u, law: exponential, arguments: [0.75]}}
  equations:
    - dS = (1 - S - beta*S*I) dt + (exp(u) - 1)*S dN1
    - dI = (beta*S - 1)*I dt
parameters: {beta: 0.002}
initial: {S: 1, I: 0.1}
scenarios: {a: {t_end: 100}}
claims:
  - {id: F_ext, check: extinction}
  - {id: T_per, check: persistence}

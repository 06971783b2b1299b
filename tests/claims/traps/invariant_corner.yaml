# R0 = 0.5, so S tends to N and every path leaves either region, near t = 3.4e5. The drift points out only where I is tiny.
model:
  infected: [I]
  equations:
    - dS/dt = mu*N - beta*S*I/N - mu*S
    - dI/dt = beta*S*I/N - (mu + g)*I
parameters: {N: 1e7, mu: 1/(70*365), g: 0.1, beta: 0.05}
initial: {S: 0.4*N, I: 10}
scenarios: {a: {t_end: 400}}
claims:
  - {id: F_less_1000, check: invariant, region: [S >= 0, I >= 0, S + I <= N - 1000]}
  - {id: F_less_10, check: invariant, region: [S >= 0, I >= 0, S + I <= N - 10]}

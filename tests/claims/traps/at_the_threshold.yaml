# R0 is exactly 1. Since S <= N, I never rises, and by LaSalle's principle the disease-free state attracts every start.
model:
  infected: [I]
  equations:
    - dS/dt = mu*N - beta*S*I/N - mu*S
    - dI/dt = beta*S*I/N - (mu + g)*I
parameters: {N: 1e7, mu: 1/(70*365), g: 0.1, beta: g + mu}
initial: {S: N - 10, I: 10}
scenarios: {a: {t_end: 400}}
claims:
  - {id: T_conv, check: converges, to: disease_free}

# R0 is exactly 1, so I falls only like 1/t. Since S <= N it never rises, and LaSalle's principle applies.
model:
  infected: [I]
  equations:
    - dS/dt = mu*N - beta*S*I/N - mu*S
    - dI/dt = beta*S*I/N - (mu + g)*I
parameters: {N: 1e7, mu: 1/(70*365), g: 0.1, beta: g + mu}
initial: {S: 0.99*N, I: 0.01*N}
scenarios:
  big: {t_end: 400}
  small: {t_end: 400, parameters: {N: 1, mu: 0.1}}
  shares: {t_end: 400, parameters: {N: 1}}
claims:
  - {id: T_small, scenario: small, check: converges, to: disease_free}

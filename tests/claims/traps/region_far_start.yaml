# Each total falls wherever it is above its bound, so the region is invariant, though the scenario starts far outside it.
model:
  infected: [I]
  equations:
    - dS/dt = A - beta*S*I - mu*S
    - dI/dt = beta*S*I - (mu + gamma)*I
    - dR/dt = gamma*I - mu*R
    - dV/dt = B - nu*V
parameters: {A: 0.000039, mu: 0.00039, beta: 0.002, gamma: 0.2, B: 0.143, nu: 0.1}
initial: {S: 99, I: 1, R: 0, V: 1000}
scenarios: {base: {t_end: 60}}
claims:
  - {id: T_region, check: invariant, starts: any, region: [S + I + R <= A/mu, V <= B/nu]}

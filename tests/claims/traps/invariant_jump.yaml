# The noise sigma*S crosses the line S + I = 3, whatever the jumps do.
model:
  infected: [I]
  jumps: {N: {rate: 0.1, compensated: false}}
  equations:
    - dS = (mu - b*S*I - mu*S) dt + sigma*S dB
    - dI = (b*S*I - g*I) dt - q*I dN
parameters: {mu: 0.2, b: 0.8, g: 0.4, sigma: 0.05, q: 0.01}
initial: {S: 0.9, I: 0.1}
scenarios: {a: {t_end: 50}}
claims:
  - {id: F_bounded, check: invariant, region: S + I <= 3, starts: any}

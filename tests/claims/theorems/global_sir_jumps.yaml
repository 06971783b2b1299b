# SIR with jumps in a saturated incidence. A jump multiplies S by 1 - h*I/(1 + a*I), which is positive for all I exactly
# if h <= a. The total obeys a linear equation, so nothing explodes. In the variant the recovery rate has white noise,
# and the noise of R does not vanish at R = 0.
# The answers are model-derived.
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: true}
  let: {f: S*I/(1 + a*I)}
  equations:
    - dS = (A - beta*f - mu*S) dt - sigma*f dB - h*f dN1
    - dI = (beta*f - (mu + gamma)*I) dt + sigma*f dB + h*f dN1
    - dR = (gamma*I - mu*R) dt
variants:
  recovery_noise:
    equations:
      - dS = (A - beta*f - mu*S) dt - h*f dN1
      - dI = (beta*f - (mu + gamma)*I) dt - sigma*I dB + h*f dN1
      - dR = (gamma*I - mu*R) dt + sigma*I dB
parameters: {A: 1, beta: 0.5, a: 0.4, mu: 0.2, gamma: 0.3, sigma: 0.1, h: 0.1, nu: 0.5}
initial: {S: 3, I: 0.5, R: 1}
scenarios:
  baseline: {t_end: 100}
  recovery: {t_end: 100, variant: recovery_noise}
claims:
  - id: T_global_small_jumps
    check: theorem
    scenario: baseline
    conditions: h < a
    along: h
    conclusion: global_solution
    note: No jump empties S, all losses are proportional to the state that loses, and the total is bounded.
  - id: F_global_bound_from_region
    check: theorem
    scenario: baseline
    conditions: h*A/mu < 1
    along: h
    conclusion: global_solution
    note: The proof assumes I <= A/mu, but at a = 0.05, h = 0.15 an early jump from I = 50 makes S negative.
  - id: F_global_recovery_noise
    check: theorem
    scenario: recovery
    conditions: h < a
    along: h
    conclusion: global_solution
    note: At sigma = 1, from I = 1 and R = 0.01, the noise takes R below 0 with a high probability.

# SIRS with noise in a saturated contact rate. The noise cancels in N = S + I + R, and dN/dt = A - mu*N - alpha*I lies
# between A - (mu + alpha)*N and A - mu*N. S by itself has no such bounds: R feeds it, and its noise does not vanish at
# any positive level. The answers are model-derived.
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I/(1 + a*I) - mu*S + delta*R) dt - sigma*S*I/(1 + a*I) dB
    - dI = (beta*S*I/(1 + a*I) - (mu + gamma + alpha)*I) dt + sigma*S*I/(1 + a*I) dB
    - dR = (gamma*I - (mu + delta)*R) dt
parameters: {A: 1, beta: 0.5, a: 1, mu: 0.2, gamma: 0.3, alpha: 0.1, delta: 0.2, sigma: 0.08}
initial: {S: 3, I: 0.5, R: 0.5}
scenarios: {baseline: {t_end: 200}}
claims:
  - id: T_invariant_band
    check: theorem
    conclusion: {check: invariant, region: [S + I + R >= A/(mu + alpha), S + I + R <= A/mu]}
    note: The total has no noise and its drift points inwards at both ends.
  - id: T_invariant_ode_floor
    check: theorem
    system: ode
    conclusion: {check: invariant, system: ode, region: [S >= A/(mu + beta/a), S + I + R <= A/mu]}
    note: Without noise the force of infection is below beta/a, so S rises at the floor.
  - id: F_invariant_floor_with_noise
    check: theorem
    conclusion: {check: invariant, region: [S >= A/(mu + beta/a), S + I + R <= A/mu]}
    note: At the file's values the noise carries S below the floor from S = 1.43, I = 3, R = 0.01.
  - id: F_invariant_box
    check: theorem
    system: ode
    conclusion: {check: invariant, system: ode, region: [S <= A/mu, I <= A/mu, R <= A/mu]}
    note: The bound on the total is applied to each state, but at S = 5, I = 0.01, R = 4 the drift of S is 0.78.

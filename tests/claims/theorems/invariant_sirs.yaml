# SIRS with vaccination, deaths from the disease and noise on the incidence, which cancels in N = S + I + R.
# N' = A - mu*N - alpha*I lies between A - (mu + alpha)*N and A - mu*N, so A/(mu + alpha) < N < A/mu is invariant.
# I is an exponential. At S = 0 the noise vanishes and S' > 0, and at R = 0, R' >= 0.
# S has no bound A/(mu + v), because waning feeds it: there S' = delta*R - beta*S*I.
# In the variant each state has its own noise, so N diffuses across any level; its ODE is unchanged.
# The answers are model-derived.
title: The feasible region of an SIRS model
model:
  infected: [I]
  equations:
    - dS = (A - beta*S*I - (mu + v)*S + delta*R) dt - sigma*S*I dB
    - dI = (beta*S*I - (mu + alpha + gamma)*I) dt + sigma*S*I dB
    - dR = (gamma*I + v*S - (mu + delta)*R) dt
variants:
  independent:
    equations:
      - dS = (A - beta*S*I - (mu + v)*S + delta*R) dt + sigma*S dB1
      - dI = (beta*S*I - (mu + alpha + gamma)*I) dt + sigma*I dB2
      - dR = (gamma*I + v*S - (mu + delta)*R) dt + sigma*R dB3
parameters: {A: 1, beta: 0.1, mu: 0.1, v: 0.05, delta: 0.1, alpha: 0.1, gamma: 0.2, sigma: 0.02}
initial: {S: 0.6*A/(mu + alpha/2), I: 0.2*A/(mu + alpha/2), R: 0.2*A/(mu + alpha/2)}
scenarios:
  baseline: {t_end: 200}
  independent: {t_end: 200, variant: independent}
claims:
  - id: T_band
    check: theorem
    scenario: baseline
    conclusion:
      check: invariant
      region: [S > 0, I > 0, R > 0, A/(mu + alpha) <= S + I + R <= A/mu]
      starts: any
    note: The total has no noise and its drift points inwards at both bounds.
  - id: T_ode_simplex
    check: theorem
    scenario: independent
    conclusion: {check: invariant, region: [S >= 0, I >= 0, R >= 0, S + I + R <= A/mu], system: ode, starts: any}
    note: Without noise, N' <= A - mu*N.
  - id: F_simplex_with_noise
    check: theorem
    scenario: independent
    conclusion: {check: invariant, region: [S > 0, I > 0, R > 0, S + I + R <= A/mu], starts: any}
    note: At the file's values a path from S = 9.8, I = R = 0.1 crosses N = 10, where the noise does not vanish.
  - id: F_bound_on_susceptibles
    check: theorem
    scenario: baseline
    conclusion:
      check: invariant
      region: [0 < S <= A/(mu + v), I > 0, R > 0, S + I + R <= A/mu]
      system: ode
      starts: any
    note: At the file's values, S' = 0.29 at S = 6.67, I = 0.01 and R = 3.
  - id: F_lower_bound_deaths_left_out
    check: theorem
    scenario: baseline
    conclusion:
      check: invariant
      region: [S > 0, I > 0, R > 0, A/(mu + gamma) <= S + I + R <= A/mu]
      starts: any
    note: The bound needs alpha, and at alpha = 0.8, N' = -1.73 at N = 3.33 with I = 3.

# SIQR with saturated incidence, independent noises and jumps in I. Without infection S has mean A/mu at any noise, so
# ln I grows at beta*A/mu - c, with c = m + sigma2^2/2 + nu*E(u - ln(1 + u)). A positive stationary law exists if this
# is positive (Lyapunov function -ln I - k*S plus a small power of the total), and I dies out if it is negative.
# The answers are model-derived.
model:
  infected: [I]
  jumps:
    N1: {rate: nu, compensated: true, mark: u, law: discrete, arguments: [-0.5, 0.3], probabilities: [0.4, 0.6]}
  equations:
    - dS = (A - beta*S*I/(1 + a*I) - mu*S) dt + sigma1*S dB1
    - dI = (beta*S*I/(1 + a*I) - (mu + gamma + delta)*I) dt + sigma2*I dB2 + u*I dN1
    - dQ = (delta*I - (mu + eps)*Q) dt + sigma3*Q dB3
    - dR = (gamma*I + eps*Q - mu*R) dt + sigma4*R dB4
parameters: {A: 1, beta: 0.3, a: 0.5, mu: 0.2, gamma: 0.2, delta: 0.1, eps: 0.3, nu: 0.5,
  sigma1: 0.1, sigma2: 0.15, sigma3: 0.1, sigma4: 0.1}
initial: {S: 3, I: 0.5, Q: 0.2, R: 0.5}
scenarios: {baseline: {t_end: 400}}
quantities:
  m: mu + gamma + delta
  c: m + sigma2^2/2 + nu*mean(u, u - log(1 + u))
claims:
  - id: T_stationary_sharp
    check: theorem
    conditions: beta*A/(mu*c) > 1
    along: beta
    conclusion: stationary
    note: The condition says that the invasion rate beta*A/mu - c is positive.
  - id: T_stationary_sufficient
    check: theorem
    conditions: beta*A/((mu + sigma1^2/2)*c) > 1
    along: beta
    conclusion: stationary
    note: This number is below the sharp one, so the invasion rate is positive.
  - id: F_stationary_jump_sign
    check: theorem
    conditions: beta*A/((mu + sigma1^2/2)*(m + sigma2^2/2 + nu*mean(u, log(1 + u)))) > 1
    along: beta
    conclusion: stationary
    note: The jump term is wrong, and at beta = 0.1 the number is 1.08 while the invasion rate is -0.061.
  - id: F_stationary_small_noise
    check: theorem
    conditions: ["beta*A/(mu*(m + sigma2^2/2)) > 1", "mu > max(sigma1^2, sigma2^2, sigma3^2, sigma4^2)/2"]
    along: beta
    conclusion: stationary
    note: The jumps are left out, and at nu = 5, beta = 0.15 the number is 1.47 while the invasion rate is -0.26.

# SIRS with standard incidence in two regimes. Without infection S/N = 1, so ln I grows at the stationary mean of
# beta - mu - gamma - alpha - sigma2^2/2. Its sign separates a positive stationary law from extinction. The threshold
# is a ratio of means, and a mean of ratios can exceed it.
# The answers are model-derived.
model:
  infected: [I]
  regimes:
    r: {generator: G}
  equations:
    - dS = (A - beta[r]*S*I/(S + I + R) - mu*S + delta*R) dt + sigma1*S dB1
    - dI = (beta[r]*S*I/(S + I + R) - (mu + gamma[r] + alpha)*I) dt + sigma2[r]*I dB2
    - dR = (gamma[r]*I - (mu + delta)*R) dt + sigma3*R dB3
parameters: {A: 1, beta: [1.2, 0.8], gamma: [0.1, 0.7], mu: 0.1, alpha: 0.05, delta: 0.2,
  sigma1: 0.05, sigma2: [0.1, 0.2], sigma3: 0.05, G: [[-1, 1], [1, -1]]}
initial: {S: 6, I: 1, R: 1}
scenarios: {baseline: {t_end: 400}}
claims:
  - id: T_stationary_ratio_of_means
    check: theorem
    conditions: mean(r, beta[r])/mean(r, mu + gamma[r] + alpha + sigma2[r]^2/2) > 1
    along: beta
    conclusion: stationary
    note: The condition says that the invasion rate is positive.
  - id: F_stationary_mean_of_ratios
    check: theorem
    conditions: mean(r, beta[r]/(mu + gamma[r] + alpha + sigma2[r]^2/2)) > 1
    along: beta
    conclusion: stationary
    note: At beta = [0.54, 0.36] the mean of ratios is 1.27 while the invasion rate is -0.11.

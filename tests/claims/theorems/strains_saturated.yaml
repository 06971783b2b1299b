# Strain 1 saturates and strain 2 does not. Write ci = mu + gammai + sigmai^2/2 and Ri = betai*A/(mu*ci).
# ln(I1)/beta1 - ln(I2)/beta2 has drift at most c2/beta2 - c1/beta1, so strain 2 wins if R2 > max(1, R1).
# Strain 1 alone has <I1> = mu*c1*(R1 - 1)/(m1*(beta1 + a*mu)) and <S> = (A - m1<I1>)/mu, and strain 2 invades it if
# beta2<S> > c2. The answers are model-derived.
model:
  infected: [I1, I2]
  equations:
    - dS = (A - beta1*S*I1/(1 + a*I1) - beta2*S*I2 - mu*S) dt + sigma0*S dB0
    - dI1 = (beta1*S*I1/(1 + a*I1) - (mu + gamma1)*I1) dt + sigma1*I1 dB1
    - dI2 = (beta2*S*I2 - (mu + gamma2)*I2) dt + sigma2*I2 dB2
parameters: {A: 1, beta1: 0.4, beta2: 0.08, a: 0.5, mu: 0.2, gamma1: 0.3, gamma2: 0.3,
  sigma0: 0.05, sigma1: 0.1, sigma2: 0.2}
initial: {S: 2, I1: 0.5, I2: 0.5}
scenarios: {baseline: {t_end: 500}}
quantities:
  m1: mu + gamma1
  m2: mu + gamma2
  c1: m1 + sigma1^2/2
  c2: m2 + sigma2^2/2
  R1: beta1*A/(mu*c1)
  R2: beta2*A/(mu*c2)
claims:
  - id: T_strains_first_alone
    check: theorem
    conditions: [R1 > 1, R2 < 1]
    along: [beta1, beta2]
    conclusion:
      - {check: time_mean, of: I1, at_least: mu*(R1 - 1)/(beta1 + a*mu)}
      - {check: extinction, of: I2}
    note: Strain 2 cannot grow even at <S> = A/mu, and the mean of I1 is the bound times c1/m1.
  - id: T_strains_second_excludes
    check: theorem
    conditions: [R2 > 1, R2 > R1]
    along: beta2
    conclusion: [{check: persistence, of: I2}, {check: extinction, of: I1}]
    note: Strain 2 holds <S> at c2/beta2, which is too low for strain 1.
  - id: F_strains_first_excludes
    check: theorem
    conditions: [R1 > 1, R1 > R2]
    along: beta1
    conclusion: [{check: persistence, of: I1}, {check: extinction, of: I2}]
    note: At a = 4, beta2 = 0.3, R1 = 3.96 exceeds R2 = 2.88, but <S> = 3.75 and strain 2 invades at the rate 0.61.
  - id: F_strains_ranked_without_noise
    check: theorem
    conditions: [R2 > 1, beta2/m2 > beta1/m1]
    along: beta2
    conclusion: [{check: persistence, of: I2}, {check: extinction, of: I1}]
    note: At beta2 = 0.5, sigma2 = 1, strain 2 alone leaves <S> = 2 and strain 1 invades at the rate 0.295.

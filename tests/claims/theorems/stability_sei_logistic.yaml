# SEI with logistic hosts. With u = sigma + mu and w = alpha + mu, the endemic characteristic polynomial is
# z*(z + r/Rb)*(z + u + w) + u*w*r*(1 - 1/Rb). It is stable exactly if (r/Rb + u + w)*(u + w) > u*w*(Rb - 1), which
# holds for 1 < Rb < 5 as (u + w)^2 >= 4*u*w. The state (K, 0, 0) is stable if Rb < 1.
# The answers are model-derived.
model:
  infected: [E, I]
  equations:
    - dS/dt = r*S*(1 - S/K) - beta*S*I
    - dE/dt = beta*S*I - (sigma + mu)*E
    - dI/dt = sigma*E - (alpha + mu)*I
parameters: {r: 0.5, K: 10, beta: 0.2, sigma: 0.5, mu: 0.1, alpha: 0.5}
initial: {S: 8, E: 0.2, I: 0.2}
scenarios: {baseline: {t_end: 500}}
quantities:
  Rb: beta*K*sigma/((sigma + mu)*(alpha + mu))
claims:
  - id: T_stability_moderate_R0
    check: theorem
    system: ode
    conditions: [Rb > 1, Rb < 5]
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: The Routh-Hurwitz condition holds because (u + w)^2 is at least 4*u*w.
  - id: F_stability_positive_coefficients
    check: theorem
    system: ode
    conditions: Rb > 1
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.endemic[1] < 0"}
    note: Positive coefficients are not enough, and at beta = 0.6 (Rb = 8.33) Routh-Hurwitz asks for 1.51 > 2.64.
  - id: F_stability_latent_deaths
    check: theorem
    system: ode
    conditions: beta*K/(alpha + mu) > 1
    along: beta
    conclusion: {check: inequality, holds: "model.eigenvalue.disease_free[1] > 0"}
    note: Deaths in latency are left out, and at beta = 0.066 the number is 1.1 while Rb = 0.92.

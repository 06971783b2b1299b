format: 1
title: Dynamics of a Deterministic and Stochastic Susceptible-exposed-infectious-recovered Epidemic Model
citation:
  authors: [Xinghao Wang, Liang Zhang, Jiajun Guo]
time_unit: days
state_unit: people

model:  # system (1.2); without its noise, system (1.1)
  infected: [E, I1, I2]
  equations:
    - dS = (Lambda - beta*S*(I1 + I2) - mu*S) dt + sigma_1*S dB1
    - dE = (beta*S*(I1 + I2) - (epsilon + mu)*E) dt + sigma_2*E dB2
    - dI1 = (p*epsilon*E - (mu + alpha + r_1)*I1) dt + sigma_3*I1 dB3
    - dI2 = (q*epsilon*E - (mu + alpha + r_2)*I2) dt + sigma_4*I2 dB4
    - dR = (r_1*I1 + r_2*I2 - mu*R) dt + sigma_5*R dB5

parameters:
  beta: 2.65e-8
  Lambda: 100000
  mu: 7.14e-3
  epsilon: 0.2
  p: 0.6834
  q: 1 - p
  alpha: 0.0009
  r_1: 0.1029
  r_2: 0.2978
  sigma_1: 0.006
  sigma_2: 0.1
  sigma_3: 0.08
  sigma_4: 0.08
  sigma_5: 0.008
initial: {S: 11081000, E: 600, I1: 410, I2: 30, R: 2}
sources:
  beta: Table 2; section 4.1 for the lower value
  Lambda: Table 2
  mu: Table 2
  epsilon: Table 2
  p: Table 2
  q: Table 2 prints 0.3166, and section 1 requires p + q = 1
  alpha: Table 2
  r_1: Table 2
  r_2: Table 2
  sigma_1: Table 2
  sigma_2: Table 2
  sigma_3: Table 2
  sigma_4: Table 2
  sigma_5: Table 2

scenarios:
  table_2: {description: "Wuhan, early in the outbreak", t_end: 1000, dt: 0.1}
  low_contact: {description: "Wuhan, with contact reduced", t_end: 400, dt: 0.1, parameters: {beta: 9.13e-11}}

quantities:
  d_1: mu + alpha + r_1
  d_2: mu + alpha + r_2
  R0: beta*Lambda/((mu + epsilon)*mu) * (p*epsilon/d_1 + q*epsilon/d_2)
  least: min((epsilon + mu)^2*(d_1 + sigma_3^2/2), (epsilon + mu)^2*(d_2 + sigma_4^2/2), epsilon^2*sigma_2^2/2)
  R0s: 3*epsilon*beta*Lambda*(epsilon + mu) / (mu*least)
  # Not in the paper: the least value to which noise on E can bring R0s.
  R0s_floor: 3*epsilon*beta*Lambda / (mu*(epsilon + mu)*min(d_1 + sigma_3^2/2, d_2 + sigma_4^2/2))
  sigma_max: max(sigma_1, sigma_2, sigma_3, sigma_4, sigma_5)
  R0s_hat: >-
    3^6*Lambda^2*beta^2*p*q*epsilon^2
    / (2^8*(mu + sigma_1^2/2)^2*(epsilon + mu + sigma_2^2/2)^2*(d_1 + sigma_3^2/2)*(d_2 + sigma_4^2/2))
  # Not in the paper: the least factors by which contact, one noise level and one recovery rate take R0s_hat to 1.
  f_beta: beta/root(R0s_hat - 1, beta)
  f_sigma: >-
    min(root(R0s_hat - 1, sigma_1)/sigma_1, root(R0s_hat - 1, sigma_2)/sigma_2,
    root(R0s_hat - 1, sigma_3)/sigma_3, root(R0s_hat - 1, sigma_4)/sigma_4)
  f_r: min(root(R0s_hat - 1, r_1)/r_1, root(R0s_hat - 1, r_2)/r_2)
  decay_bound: epsilon*beta*Lambda/(mu*(epsilon + mu)) - least/(3*(epsilon + mu)^2)
  E_star: Lambda*(R0 - 1)/(R0*(mu + epsilon))
  S_star: Lambda/(beta*E_star*(p*epsilon/d_1 + q*epsilon/d_2) + mu)
  R_star: (r_1*p*epsilon/d_1 + r_2*q*epsilon/d_2)/mu
labels: {R0s: R_0^s, R0s_hat: R̂_0^s, E_star: E^*, S_star: S^*, R_star: R^*, least: m, decay_bound: '\bar{\lambda}',
         R0s_floor: R_min^s}

claims:
  - id: r0s-hat
    where: Section 4.1
    scenario: table_2
    quantity: R0s_hat
    printed: "2.1279"
    conclusion: "> 1"
    expect: {verdict: reproduced, value: 2.127865, conclusion: holds}
  - id: r0s
    where: Section 4.1
    scenario: low_contact
    quantity: R0s
    printed: "0.7950"
    conclusion: "< 1"
    expect: {verdict: differs, value: 0.794617, conclusion: holds, severity: rounding}

  - id: r0-formula
    where: Section 2.1
    says: The printed R0 is the next-generation number.
    scenario: table_2
    check: formula
    holds: R0 = model.R0
    expect: {verdict: supported}
  - id: endemic-formula
    where: Section 2.3
    says: The printed S*, E*, I1* and I2* are those of the endemic equilibrium.
    scenario: table_2
    check: formula
    holds:
      - S_star = model.endemic.S
      - E_star = model.endemic.E
      - p*epsilon/d_1*E_star = model.endemic.I1
      - q*epsilon/d_2*E_star = model.endemic.I2
    expect: {verdict: supported}
  - id: endemic-recovered
    where: Section 2.3, before Theorem 2.3
    says: The printed R* is that of the endemic equilibrium.
    scenario: table_2
    check: formula
    holds: R_star = model.endemic.R
    severity: misprint
    finding: The formula for the recovered at the endemic equilibrium lacks a factor E*.
    stands: No result depends on it.
    expect: {verdict: contradicted}
  - id: ode-positive
    where: Lemma 2.1
    says: In the ODE no state turns negative.
    scenario: table_2
    check: invariant
    system: ode
    region: [S >= 0, E >= 0, I1 >= 0, I2 >= 0, R >= 0]
    expect: {verdict: supported}
  - id: region
    where: Lemma 2.2
    says: In the ODE the population stays at or below Lambda/mu.
    scenario: table_2
    check: invariant
    system: ode
    region:
      - 0 <= S + E + I1 + I2 + R <= Lambda/mu
      - min(S, E, I1, I2, R) >= 0
    expect: {verdict: supported}
  - id: ode-disease-free
    where: Theorem 2.2
    says: With R0 < 1 the ODE tends to the disease-free equilibrium.
    scenario: low_contact
    check: converges
    to: disease_free
    expect: {verdict: supported}
  - id: ode-endemic
    where: Theorem 2.3
    says: With R0 > 1 the ODE tends to the endemic equilibrium.
    scenario: table_2
    check: converges
    to: endemic
    expect: {verdict: supported}

  - id: positive
    where: Lemma 3.1
    says: With noise, every state stays positive.
    scenario: table_2
    check: invariant
    region: [S > 0, E > 0, I1 > 0, I2 > 0, R > 0]
    expect: {verdict: supported}
  - id: lemma-3.2-hypothesis
    where: Lemma 3.2
    says: The example with lower contact meets the lemma's hypothesis, under both readings of sigma_max.
    origin: ours
    scenario: low_contact
    check: inequality
    holds: [mu > sigma_max^2/2, mu > sigma_max^4/2]
    expect: {verdict: supported}
  - id: lemma-3.2
    where: Lemma 3.2 (i), second line
    says: The logarithm of E, divided by t, tends to 0.
    scenario: low_contact
    check: growth_rate
    of: E
    equals: 0
    severity: misprint
    note: The paper's own (3.5) requires a negative limit here.
    finding: >-
      Lemma 3.2 (i) says that the logarithm of each state, divided by t, tends to 0. In the paper's example with lower
      contact, which meets the hypothesis, the limit for E is negative.
    stands: The upper limits are at most 0, by the lemma's first line. No proof uses the equalities.
    expect: {verdict: contradicted}
  - id: persistence
    where: Figure 2
    says: With Table 2 the disease persists.
    scenario: table_2
    check: persistence
    t_end: 3000
    expect: {verdict: supported}
  - id: stationary
    where: Figure 2, Theorem 3.2
    says: With Table 2 there is an ergodic stationary distribution.
    scenario: table_2
    check: stationary
    t_end: 3000
    expect: {verdict: supported}
  - id: extinction
    where: Figure 3, (3.5)
    says: With the lower contact rate the disease dies out, no slower than the bound (3.5).
    scenario: low_contact
    check: extinction
    rate_at_most: decay_bound
    t_end: 2000
    expect: {verdict: supported}
  - id: mean-susceptible
    where: Figure 3, Theorem 3.1
    says: The time mean of S then tends to Lambda/mu.
    scenario: low_contact
    check: time_mean
    of: S
    equals: Lambda/mu
    t_end: 2000
    expect: {verdict: supported}

  - id: effects-r0s
    where: Section 4.2, Figure 4
    says: The extinction threshold rises with contact and falls with the noise on E.
    scenario: table_2
    check: effect
    quantity: R0s
    rises_with: [beta]
    falls_with: [sigma_2]
    expect: {verdict: supported}
  - id: effects-r0s-hat
    where: Section 4.2, Figure 5
    says: The persistence threshold rises with contact, and falls with each noise and recovery rate.
    scenario: table_2
    check: effect
    quantity: R0s_hat
    rises_with: [beta]
    falls_with: [sigma_1, sigma_2, sigma_3, sigma_4, r_1, r_2]
    expect: {verdict: supported}
  - id: contact-leads-r0s-hat
    where: Sections 4.2 and 5
    says: Contact matters more to the persistence threshold than noise or recovery.
    scenario: table_2
    check: ranking
    quantity: R0s_hat
    leading: beta
    over: &others [sigma_1, sigma_2, sigma_3, sigma_4, r_1, r_2]
    note: >-
      The paper names no measure, so both thresholds get the same two tests: the largest elasticity at Table 2, and the
      smallest factor by which one parameter takes the threshold to 1. More noise or recovery can take this one below 1 too.
    expect: {verdict: supported}
  - {id: contact-leads-r0s-hat-by-curves, reading_of: contact-leads-r0s-hat, scenario: table_2, check: inequality,
     holds: [f_beta < f_sigma, f_beta < f_r]}
  - id: contact-matters-most-r0s
    where: Section 5
    says: Contact matters more to the extinction threshold than noise or recovery.
    scenario: table_2
    check: ranking
    quantity: R0s
    leading: beta
    over: *others
    note: >-
      The two tests are those of the persistence threshold. The elasticity to sigma_2 is the largest. But lower contact takes
      this threshold to 1, and no one noise level or recovery rate does, which is what Figure 4 shows for sigma_2.
    expect: {verdict: inconclusive}
  - {id: contact-matters-most-r0s-by-curves, reading_of: contact-matters-most-r0s, scenario: table_2, check: inequality,
     holds: [R0s_floor > 1, R0s*least/(epsilon^2*sigma_2^2/2) > 1]}
  - id: contact-leads-r0s
    where: Section 4.2, Figure 4
    says: Lowering contact takes the extinction threshold below 1, and no noise on E does.
    scenario: table_2
    check: inequality
    holds: [R0s_floor > 1, R0s*9.13e-11/beta < 1]
    note: The paper compares the two curves of Figure 4, not their slopes at one point.
    expect: {verdict: supported}

  - &ode
    id: theorem-2.2
    where: Theorem 2.2
    says: If R0 < 1, the ODE tends to the disease-free equilibrium.
    scenario: table_2
    check: theorem
    system: ode
    conditions: R0 < 1
    conclusion: {check: converges, to: disease_free}
    along: beta
    ranges: {p: [0.02, 0.98]}
    expect: {verdict: supported}
  - <<: *ode
    id: theorem-2.3
    where: Theorem 2.3
    says: If R0 > 1, the ODE tends to the endemic equilibrium.
    conditions: R0 > 1
    conclusion: {check: converges, to: endemic}
  - <<: *ode
    id: theorem-2.1
    where: Theorem 2.1
    says: The disease-free equilibrium is locally stable if R0 < 1, and unstable if R0 > 1.
    conditions: abs(R0 - 1) > 0.001
    conclusion: {check: inequality, holds: "(R0 - 1)*model.eigenvalue.disease_free[1] > 0"}
  - {id: lemma-3.1, where: Lemma 3.1, says: There is a global positive solution., scenario: table_2, check: theorem,
     conclusion: global_solution, ranges: {p: [0.02, 0.98]}, expect: {verdict: supported}}
  - id: theorem-3.1
    where: Theorem 3.1, and (3.5) in its proof
    says: If R0s < 1 and the noise is small enough for Lemma 3.2, the disease dies out, the time mean of S tends to Lambda/mu, and those of the other states to 0.
    note: The theorem bounds only sigma_2. Its proof uses Lemma 3.2, which bounds every noise level.
    scenario: table_2
    check: theorem
    conditions: [R0s < 1, mu > sigma_max^2/2]
    conclusion:
      - {check: extinction, rate_at_most: decay_bound}
      - {check: time_mean, of: S, equals: Lambda/mu}
      - {check: time_mean, of: E + I1 + I2 + R, equals: 0}
    along: beta
    ranges: {p: [0.02, 0.98], mu: [0.001, 0.5]}
    expect: {verdict: supported}
  - id: theorem-3.2
    where: Theorem 3.2
    says: If R0s_hat > 1, there is an ergodic stationary distribution.
    scenario: table_2
    check: theorem
    conditions: R0s_hat > 1
    conclusion: stationary
    along: beta
    ranges: {p: [0.02, 0.98], mu: [0.001, 0.5]}
    expect: {verdict: supported}

statements:
  - {name: Lemma 2.1, says: The ODE keeps every state positive., claims: ode-positive}
  - {name: Lemma 2.2, says: The ODE stays in a bounded region., claims: region}
  - {name: Theorem 2.1, says: R0 = 1 is the threshold for local stability of the disease-free state., claims: [theorem-2.1, r0-formula],
     unchecked: "The paper calls it unstable at R0 = 1 too, which eigenvalues cannot decide."}
  - {name: Theorem 2.2, main: true, says: "Without noise, the disease dies out if R0 < 1.", claims: [theorem-2.2, ode-disease-free]}
  - {name: Theorem 2.3, main: true, says: "Without noise, the disease settles at an endemic level if R0 > 1.",
     claims: [theorem-2.3, ode-endemic, endemic-formula]}
  - {name: Lemma 3.1, says: There is one global positive solution., claims: lemma-3.1,
     unchecked: Uniqueness is a matter of proof.}
  - {name: Lemma 3.2, says: "The states, their logarithms and their noise integrals grow more slowly than t.",
     claims: lemma-3.2, unchecked: The other limits are checked only through the time mean of S that follows from them.}
  - {name: Theorem 3.1, main: true, says: The disease dies out if R0s < 1 and the noise is small enough., claims: [theorem-3.1, extinction, mean-susceptible],
     unchecked: The theorem bounds only sigma_2. Values at which another noise level breaks the bound of Lemma 3.2 are not searched.}
  - {name: Lemma 3.3, says: A criterion for an ergodic stationary distribution.,
     unchecked: "It is quoted from Khasminskii, and is not about this model."}
  - {name: Remark 3.1, says: How to verify the conditions of Lemma 3.3., unchecked: "It describes a method of proof."}
  - {name: Theorem 3.2, main: true, says: There is an ergodic stationary distribution if R0s_hat > 1.,
     claims: [theorem-3.2, persistence, stationary]}
  - {name: Sections 4.2 and 5, main: true, says: Contact matters more than recovery or noise.,
     claims: [contact-leads-r0s, contact-matters-most-r0s, contact-leads-r0s-hat, effects-r0s, effects-r0s-hat]}

figures:
  fig01:
    caption: The flows between the compartments, drawn from the equations.
    panels: {kind: diagram, scenario: table_2}
  fig02:
    caption: Every state with the values of Table 2. After the first wave the disease settles at an endemic level.
    panels: {kind: paths, scenario: table_2, separate: true}
  fig03:
    caption: Every state with the contact rate lowered to beta = 9.13e-11. The infected states decay exponentially.
    panels:
      - {kind: paths, scenario: low_contact, states: S}
      - {kind: paths, scenario: low_contact, states: [E, I1, I2], separate: true, log: true}
      - {kind: paths, scenario: low_contact, states: R}
  fig04:
    caption: The extinction threshold against (a) the contact rate and (b) the noise on E, other values as in Table 2.
    panels:
      - {kind: sweep, scenario: table_2, quantity: R0s, threshold: 1, log: true,
         x: {parameters: beta, range: [1e-11, 1e-7], log: true}}
      - {kind: sweep, scenario: table_2, quantity: R0s, threshold: 1, log: true,
         x: {parameters: sigma_2, range: [0.02, 1]}}
  fig05:
    caption: >-
      The persistence threshold against (a) the contact rate, (b, c) the noise levels, (d) the recovery rates and
      (e) contact and noise together, other values as in Table 2. In (e) the four noise levels keep their ratios.
    columns: 2
    panels:
      - {kind: sweep, scenario: table_2, quantity: R0s_hat, threshold: 1, x: {parameters: beta, range: [0, 4e-8]}}
      - {kind: sweep, scenario: table_2, quantity: R0s_hat, threshold: 1,
         x: {parameters: sigma_1, range: [0, 0.1]}, y: {parameters: sigma_2, range: [0, 0.6]}}
      - {kind: sweep, scenario: table_2, quantity: R0s_hat, threshold: 1,
         x: {parameters: sigma_3, range: [0, 0.8]}, y: {parameters: sigma_4, range: [0, 0.8]}}
      - {kind: sweep, scenario: table_2, quantity: R0s_hat, threshold: 1,
         x: {parameters: r_1, range: [0.08, 0.4]}, y: {parameters: r_2, range: [0.2, 0.6]}}
      - {kind: sweep, scenario: table_2, quantity: R0s_hat, threshold: 1, x: {parameters: beta, range: [0, 4e-8]},
         y: {parameters: [sigma_2, sigma_1, sigma_3, sigma_4], range: [0, 0.5]}}

threshold_map:
  scenario: table_2
  transmission: {parameters: beta, range: [1e-12, 1e-7], log: true}
  noise: {parameters: [sigma_2, sigma_1, sigma_3, sigma_4, sigma_5], range: [0, 0.6]}
  theorems: [theorem-3.1, theorem-3.2]

assumed:
  - {what: "Horizons of 1000 and 400 days, and a step of 0.1", why: The paper gives neither.}
  - {what: Time in days, why: "Table 2 has no units, and its rates are of that size."}
  - {what: The axis ranges of Figures 4 and 5, why: The text does not state them.}
  - {what: "Figure 5 (b) shows sigma_1 and sigma_2, and (c) sigma_3 and sigma_4", why: The text does not say how the four are shared out.}
  - {what: Figure 5 (e) shows beta against all four noise levels, why: The text says only that it compares contact with noise.}
  - {what: R0s_floor is the least value to which noise on E can bring R0s, why: It is not the paper's. It is the level of the curve in Figure 4 (b) for large noise.}
  - {what: "f_beta, f_sigma and f_r are the least factors by which contact, one noise level and one recovery rate take R0s_hat to 1",
     why: They are not the paper's. They compare the curves of Figure 5.}

errata:
  - where: Lemma 3.2
    printed: sigma_max is the largest of the squared noise levels, and is squared again in the condition.
    reading: sigma_max is the largest noise level.

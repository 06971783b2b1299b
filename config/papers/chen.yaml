format: 1
title: Stochastic Dynamics of a Virus Variant Epidemic Model with Double Inoculations
citation:
  authors: [Hui Chen, Xuwen Tan, Jun Wang, Wenjie Qin, Wenhui Luo]
  year: 2023
  journal: Mathematics 11, 1712
  doi: 10.3390/math11071712

model:  # system (4): one Brownian motion drives all five states
  infected: [I1, I2]
  let:
    lambda: a + varphi_1 + varphi_2
    alpha_1: a + gamma_1 + epsilon
    alpha_2: a + gamma_2 + delta
  equations:
    - dS = (Lambda - beta_1*S*I1 - beta_2*S*I2 - lambda*S) dt + sigma_1*S dB
    - dV1 = (varphi_1*S - k_1*I2*V1 - a*V1) dt + sigma_2*V1 dB
    - dV2 = (varphi_2*S - k_2*I1*V2 - a*V2) dt + sigma_3*V2 dB
    - dI1 = (beta_1*S*I1 + k_2*I1*V2 - alpha_1*I1) dt + sigma_4*I1 dB
    - dI2 = (beta_2*S*I2 + k_1*I2*V1 + epsilon*I1 - alpha_2*I2) dt + sigma_5*I2 dB

initial: {S: 1, V1: 1, V2: 1, I1: 1, I2: 1}

scenarios:
  example_1:
    description: Example 1, persistence
    t_end: 100
    dt: 0.002
    burn_in: 20
    parameters:
      {Lambda: 15, a: 0.2, beta_1: 0.15, beta_2: 0.15, gamma_1: 0.5, gamma_2: 0.15, varphi_1: 0.4, varphi_2: 0.4,
       epsilon: 0.8, delta: 0.01, k_1: 0.7, k_2: 0.5, sigma_1: 0.5, sigma_2: 1, sigma_3: 0.8, sigma_4: 0.5, sigma_5: 0.5}
  example_2:
    description: Example 2, extinction
    t_end: 50
    dt: 0.02
    parameters:
      {Lambda: 1, a: 0.5, beta_1: 0.15, beta_2: 0.22, gamma_1: 0.35, gamma_2: 0.25, varphi_1: 0.5, varphi_2: 0.4,
       epsilon: 0.54, delta: 0.3, k_1: 0.2, k_2: 0.15, sigma_1: 0.8, sigma_2: 0.6, sigma_3: 0.6, sigma_4: 0.5, sigma_5: 0.5}
  doubled_inflow:
    description: Example 2 with Lambda = 2, which meets the condition of Theorem 8; not in the paper
    based_on: example_2
    parameters: {Lambda: 2}
sources:
  {Lambda: Section 5, a: Section 5, beta_1: Section 5, beta_2: Section 5, gamma_1: Section 5, gamma_2: Section 5,
   varphi_1: Section 5, varphi_2: Section 5, epsilon: Section 5, delta: Section 5, k_1: Section 5, k_2: Section 5,
   sigma_1: Section 5, sigma_2: Section 5, sigma_3: Section 5, sigma_4: Section 5, sigma_5: Section 5}

quantities:
  S_0: Lambda/lambda
  V1_0: varphi_1*Lambda/(a*lambda)
  V2_0: varphi_2*Lambda/(a*lambda)
  R_1: beta_1*Lambda/(alpha_1*lambda) + k_2*varphi_2*Lambda/(a*alpha_1*lambda)
  R_2: beta_2*Lambda/(alpha_2*lambda) + k_1*varphi_1*Lambda/(a*alpha_2*lambda)
  R0_star: (beta_1 + beta_2)*S_0 + k_1*V1_0 + k_2*V2_0 + epsilon - min(alpha_1, alpha_2)
  # The same with alpha_2 as section 1 prints it.
  R0_star_1: R0_star + min(alpha_1, alpha_2) - min(alpha_1, a + gamma_2 + epsilon)
  c_4: alpha_1 + sigma_4^2/2
  leaving: beta_1*model.endemic.I1 + beta_2*model.endemic.I2 + lambda
  leaving_2: beta_2*model.boundary.I2 + lambda
labels: {R0_star: R_0^*, varphi_1: φ_1, varphi_2: φ_2, V1_0: V_1^0, V2_0: V_2^0, R0_star_1: "R_0^*'",
         leaving: q_3, leaving_2: q_2, E0: E_0, E2: E_2, E3: E_3}

claims:
  - {id: lambda-example-1, where: Example 1, scenario: example_1, quantity: lambda, printed: "1",
     expect: {verdict: reproduced, value: 1.000000}}
  - {id: alpha-1-example-1, where: Example 1, scenario: example_1, quantity: alpha_1, printed: "1.5",
     expect: {verdict: reproduced, value: 1.500000}}
  - {id: alpha-2-example-1, where: Example 1, scenario: example_1, quantity: alpha_2, printed: "0.36",
     expect: {verdict: reproduced, value: 0.360000}}
  - {id: r0-star-example-1, where: Example 1, scenario: example_1, quantity: R0_star, printed: "40.94", conclusion: "> 0",
     expect: {verdict: reproduced, value: 40.94000, conclusion: holds}}
  - {id: lambda-example-2, where: Example 2, scenario: example_2, quantity: lambda, printed: "1.4",
     expect: {verdict: reproduced, value: 1.400000}}
  - {id: alpha-1-example-2, where: Example 2, scenario: example_2, quantity: alpha_1, printed: "1.39",
     expect: {verdict: reproduced, value: 1.390000}}
  - {id: alpha-2-example-2, where: Example 2, scenario: example_2, quantity: alpha_2, printed: "1.05",
     expect: {verdict: reproduced, value: 1.050000}}
  - id: r0-star-example-2
    where: Section 5, Example 2
    scenario: example_2
    quantity: R0_star
    printed: "-0.03"
    conclusion: "< 0"
    readings:
      cutting each term to two decimals: >-
        (floor(100*(beta_1 + beta_2)*S_0) + floor(100*k_1*V1_0) + floor(100*k_2*V2_0))/100
        + epsilon - min(alpha_1, alpha_2)
    finding: Example 2 prints R0* = -0.03, which is what its terms give when each is cut to two decimals.
    stands: The exact value is negative too, so Theorem 2 applies.
    expect: {verdict: differs, value: -0.0171429, conclusion: holds, severity: misprint}

  - id: r0-formula
    where: Section 1
    says: R0 is the larger of the printed R1 and R2.
    scenario: example_1
    check: formula
    holds: max(R_1, R_2) = model.R0
    expect: {verdict: supported}
  - id: disease-free-formula
    where: Section 1
    says: The printed E0 is the disease-free equilibrium.
    scenario: example_1
    check: formula
    holds: [S_0 = model.disease_free.S, V1_0 = model.disease_free.V1, V2_0 = model.disease_free.V2]
    expect: {verdict: supported}
  - id: single-strain-formula
    where: Section 1
    says: The printed E2 is the equilibrium with the second strain alone.
    scenario: example_1
    check: formula
    holds:
      - Lambda/leaving_2 = model.boundary.S
      - varphi_1*Lambda/((k_1*model.boundary.I2 + a)*leaving_2) = model.boundary.V1
      - varphi_2*Lambda/(a*leaving_2) = model.boundary.V2
    expect: {verdict: supported}
  - id: endemic-formula
    where: Section 1
    says: The printed E3 is the equilibrium with both strains.
    scenario: example_1
    check: formula
    holds:
      - Lambda/leaving = model.endemic.S
      - varphi_1*Lambda/((k_1*model.endemic.I2 + a)*leaving) = model.endemic.V1
      - varphi_2*Lambda/((k_2*model.endemic.I1 + a)*leaving) = model.endemic.V2
    expect: {verdict: supported}

  - id: positive
    where: Theorem 1
    says: Every state stays positive.
    scenario: example_2
    check: invariant
    region: [S > 0, V1 > 0, V2 > 0, I1 > 0, I2 > 0]
    expect: {verdict: supported}
  - id: both-strains-persist
    where: Example 1, Figures 1-5
    says: Both strains persist.
    scenario: example_1
    check: persistence
    of: [I1, I2]
    expect: {verdict: supported}
  - id: stationary
    where: Example 1, Figures 6-10
    says: There is a stationary distribution.
    scenario: example_1
    check: stationary
    expect: {verdict: supported}
  - id: extinction
    where: Example 2, Theorem 2
    says: The disease dies out at a rate of at most R0*.
    scenario: example_2
    check: extinction
    rate_at_most: R0_star
    t_end: 400
    expect: {verdict: supported}
  - id: rate-equals-r0-star
    where: Proof of Theorem 2, (12)
    says: The rate at which the disease dies out equals R0*.
    scenario: example_2
    check: growth_rate
    of: I1 + I2
    equals: R0_star
    severity: misprint
    finding: Equation (12) gives the rate of decay as equal to R0*, where (11) yields only a bound.
    stands: Theorem 2 itself states the bound, which holds.
    expect: {verdict: contradicted}
  - {id: mean-s, where: (8), says: The time mean of S tends to Lambda/lambda., scenario: example_2,
     check: time_mean, of: S, equals: S_0, t_end: 400, expect: {verdict: supported}}
  - {id: mean-v1, where: (9), says: The time mean of V1 tends to its disease-free value., scenario: example_2,
     check: time_mean, of: V1, equals: V1_0, t_end: 2000, expect: {verdict: supported}}
  - {id: mean-v2, where: (10), says: The time mean of V2 tends to its disease-free value., scenario: example_2,
     check: time_mean, of: V2, equals: V2_0, t_end: 2000, expect: {verdict: supported}}
  - id: law-of-s
    where: Theorem 2, (7)
    says: S tends to the stationary law of (7), an inverse gamma.
    scenario: example_2
    check: law
    of: S
    law: inverse_gamma
    arguments: [1 + 2*lambda/sigma_1^2, 2*Lambda/sigma_1^2]
    t_end: 400
    expect: {verdict: supported}

  - id: determinant
    where: Proof of Theorem 3, last display
    says: The determinant of B and its four brackets never vanishes.
    scenario: example_1
    check: brackets
    fields:
      C: [drift, dB]
      D: [dB, C]
      E: [C, D]
      F: [D, E]
    span: [dB, C, D, E, F]
    finding: The determinant in the proof of Theorem 3, said never to vanish, takes both signs with Example 1's values.
    stands: The theorem may hold, since further brackets can span where these do not.
    expect: {verdict: contradicted}

  - id: theorem-6
    where: Theorem 6, first inequality
    says: On the event that log(I1) < -c_4 at t = 1, from I1 = 1, the mean of log(I1)^2 is at most c_4^2.
    scenario: example_2
    check: mean_at
    of: (log(I1)^2 - c_4^2)*step(-c_4 - log(I1))
    at: 1
    at_most: 0
    severity: proof
    note: The theorem is stated for every start and every event, so this one is a counterexample.
    finding: Theorem 6 is false. The first inequality of its proof drops the Brownian term, which can have either sign.
    stands: It is only a step towards Theorem 8. Theorem 2 does not use it.
    expect: {verdict: contradicted}
  - id: theorem-7
    where: Theorem 7
    says: While they are rare, the strains grow at a rate of at least two thirds of R0*.
    same_as: theorem-8
    severity: proof
    scenario: example_1
    check: inequality
    holds: model.exponent >= 2*R0_star/3
    note: >-
      The printed statement is garbled. We read it as saying that, with a probability near 1, each strain grows at this rate
      from T* to 2 T*. Its starts include S = V1 = V2 = 0, from which a short window does not help, so the long-run rate is
      checked. Even the faster strain falls short.
    expect: {verdict: contradicted}
  - {id: theorem-1, where: Theorem 1, says: There is a global positive solution., scenario: example_2, check: theorem,
     conclusion: global_solution, expect: {verdict: supported}}
  - id: theorem-2
    where: Theorem 2
    says: If R0* < 0, the disease dies out at a rate of at most R0*, and S, V1 and V2 each tend to a stationary law.
    scenario: example_2
    check: theorem
    conditions: R0_star < 0
    conclusion:
      - {check: extinction, rate_at_most: R0_star}
      - {check: law, of: S, law: inverse_gamma, arguments: [1 + 2*lambda/sigma_1^2, 2*Lambda/sigma_1^2]}
      - {check: stationary, of: [V1, V2]}
    along: [beta_1, beta_2, k_1, k_2]
    expect: {verdict: supported}
  - id: theorem-8
    where: Theorem 8
    says: If R0* > 0, there is an ergodic stationary distribution, with both strains.
    scenario: doubled_inflow
    check: theorem
    conditions: &theorem_8 [R0_star > 0, R0_star_1 > 0]
    conclusion: stationary
    along: [beta_1, beta_2, k_1, k_2]
    note: The two conditions are R0* with each printed definition of alpha_2. As printed, (24) holds for large t and restricts no parameter.
    finding: >-
      Theorem 8 is false. Example 2 with Lambda = 2 has R0* > 0, under both printed definitions of alpha_2, and the
      disease dies out.
    stands: R0* bounds the growth rate from above, so Theorem 2 holds. Both strains do persist in Example 1.
    expect: {verdict: contradicted}
  - id: doubled-inflow-condition
    where: Theorem 8
    says: Example 2 with Lambda = 2 meets the theorem's condition, under both printed definitions of alpha_2.
    origin: ours
    same_as: theorem-8
    scenario: doubled_inflow
    check: inequality
    holds: *theorem_8
    expect: {verdict: supported}
  - id: doubled-inflow-persists
    where: Theorem 8
    says: By the theorem, the disease persists in Example 2 with Lambda = 2.
    origin: ours
    same_as: theorem-8
    scenario: doubled_inflow
    check: persistence
    expect: {verdict: contradicted}

statements:
  - {name: Theorem 1, says: There is one global positive solution., claims: theorem-1,
     unchecked: Uniqueness is a matter of proof.}
  - {name: Theorem 2, main: true, says: "If R0* < 0, the disease dies out and the other states tend to their laws without it.",
     claims: [theorem-2, extinction, mean-s, mean-v1, mean-v2, law-of-s],
     unchecked: The densities of V1 and V2 are checked only through their means.}
  - {name: Theorem 3, says: The brackets of the drift and the noise span the whole space., claims: determinant,
     unchecked: Only the five fields of the proof are checked.}
  - {name: Theorem 4, says: Every state can be reached from every other.,
     unchecked: No finite sample shows that a density is zero or positive at a point.}
  - {name: Theorem 5, says: A moment of the solution stays bounded.,
     unchecked: "It asserts that constants exist, for an exponent that the paper does not give."}
  - {name: Theorem 6, says: A bound on how far the logarithm of each strain can fall., claims: theorem-6}
  - {name: Theorem 7, says: A small infection grows at two thirds of R0* or faster., claims: theorem-7}
  - {name: Proposition 1, says: "A drift condition for the infected, where the uninfected are few.", unchecked: &steps
     "It is a step towards Theorem 8, with constants that are only said to exist. The verdict on Theorem 8 covers it."}
  - {name: Proposition 2, says: "A drift condition for the infected, where the uninfected are many.", unchecked: *steps}
  - {name: Theorem 8, main: true, says: "If R0* > 0, the disease persists with an ergodic stationary distribution.",
     claims: [theorem-8, both-strains-persist, stationary], unchecked: The rate of convergence in (a) is not checked.}

figures:
  fig01: {caption: "Example 1: the susceptible.", panels: {kind: paths, scenario: example_1, states: S}}
  fig02: {caption: "Example 1: those with the first vaccine.", panels: {kind: paths, scenario: example_1, states: V1, log: true}}
  fig03: {caption: "Example 1: those with the second vaccine.", panels: {kind: paths, scenario: example_1, states: V2}}
  fig04: {caption: "Example 1: the first strain, which falls deeply and returns.", panels: {kind: paths, scenario: example_1, states: I1, log: true}}
  fig05: {caption: "Example 1: the second strain.", panels: {kind: paths, scenario: example_1, states: I2}}
  fig06: {caption: "Example 1: the stationary density of S.", panels: {kind: density, scenario: example_1, states: S}}
  fig07: {caption: "Example 1: the stationary density of V1.", panels: {kind: density, scenario: example_1, states: V1}}
  fig08: {caption: "Example 1: the stationary density of V2.", panels: {kind: density, scenario: example_1, states: V2}}
  fig09: {caption: "Example 1: the stationary density of I1, which spans many decades.", panels: {kind: density, scenario: example_1, states: I1, log: true}}
  fig10: {caption: "Example 1: the stationary density of I2.", panels: {kind: density, scenario: example_1, states: I2}}
  fig11: {caption: "Example 1: one path in the plane of V1 and I1.", panels: {kind: phase, scenario: example_1, x: V1, y: I1, log: true}}
  fig12: {caption: "Example 2: the first strain dies out.", panels: {kind: paths, scenario: example_2, states: I1, log: true}}
  fig13: {caption: "Example 2: the second strain dies out.", panels: {kind: paths, scenario: example_2, states: I2, log: true}}
  fig14: {caption: "Example 2: the susceptible.", panels: {kind: paths, scenario: example_2, states: S}}
  fig15: {caption: "Example 2: those with the first vaccine.", panels: {kind: paths, scenario: example_2, states: V1}}
  fig16: {caption: "Example 2: those with the second vaccine.", panels: {kind: paths, scenario: example_2, states: V2}}
  counterexample:
    caption: Example 2 with Lambda = 2. Theorem 8 says that the disease persists; both strains die out.
    panels: {kind: paths, scenario: doubled_inflow, states: [I1, I2], separate: true, log: true}

threshold_map:
  scenario: example_2
  transmission: {parameters: [beta_1, beta_2, k_1, k_2], range: [0.03, 3], log: true}
  noise: {parameters: [sigma_4, sigma_1, sigma_2, sigma_3, sigma_5], range: [0, 1.5]}
  strains: [I1, I2]
  conditions: {theorem-8: R0_star > 0}

assumed:
  - {what: Every state starts at 1, why: The paper gives no initial values.}
  - {what: "Horizons of 100 and 50, with steps of 0.002 and 0.02", why: The paper gives none. Example 1 is stiff and heavy-tailed.}
  - {what: The splitting scheme in place of Milstein's, why: "Both converge to the same process, and this one keeps states positive."}
  - {what: R0_star_1 is R0* with alpha_2 as section 1 prints it, why: A counterexample should hold under both definitions.}

errata:
  - where: Section 1
    printed: alpha_2 = a + gamma_2 + epsilon
    reading: alpha_2 = a + gamma_2 + delta, as in both examples.
  - where: Section 1
    printed: The equilibrium with the second strain alone exists when R2 > 0.
    reading: When R2 > 1.
  - where: Section 1, before (4)
    printed: The five noises are called uncorrelated.
    reading: They are one and the same Brownian motion.
  - where: Section 5, the scheme for I2
    printed: epsilon*I2 - alpha_1*I2
    reading: epsilon*I1 - alpha_2*I2, as in system (4).

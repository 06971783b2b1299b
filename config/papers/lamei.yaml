format: 1
title: Dynamical behavior of a multi-group stochastic SEIR system with symptomatic and asymptomatic individuals
citation:
  authors: [Sanaz Lamei]
  year: 2025
  doi: 10.22124/jmm.2025.30419.2730
time_unit: days

model:  # system (2), for any n: one Brownian motion a group
  indices: {k: n, j: n}
  infected: [E, I_C, I_A]
  let:
    F[k]: sum(j, beta_C[k,j]*I_C[j] + beta_A[k,j]*I_A[j])
  equations:
    - dS[k] = (Lambda[k] - F[k]*S[k] - mu[k]*S[k]) dt + delta[k]*S[k] dB[k]
    - dE[k] = (F[k]*S[k] - (mu[k] + theta[k])*E[k]) dt + lambda[k]*E[k] dB[k]
    - dI_C[k] = (p[k]*theta[k]*E[k] - (mu[k] + alpha_C[k] + gamma_C[k])*I_C[k]) dt + xi[k]*I_C[k] dB[k]
    - dI_A[k] = ((1 - p[k])*theta[k]*E[k] - (mu[k] + alpha_A[k] + gamma_A[k])*I_A[k]) dt + nu[k]*I_A[k] dB[k]
    - dR[k] = (gamma_C[k]*I_C[k] + gamma_A[k]*I_A[k] - mu[k]*R[k]) dt

variants:
  independent:  # the scheme of section 5: four independent Brownian motions a group
    equations:
      - dS[k] = (Lambda[k] - F[k]*S[k] - mu[k]*S[k]) dt + delta[k]*S[k] dB1[k]
      - dE[k] = (F[k]*S[k] - (mu[k] + theta[k])*E[k]) dt + lambda[k]*E[k] dB2[k]
      - dI_C[k] = (p[k]*theta[k]*E[k] - (mu[k] + alpha_C[k] + gamma_C[k])*I_C[k]) dt + xi[k]*I_C[k] dB3[k]
      - dI_A[k] = ((1 - p[k])*theta[k]*E[k] - (mu[k] + alpha_A[k] + gamma_A[k])*I_A[k]) dt + nu[k]*I_A[k] dB4[k]
      - dR[k] = (gamma_C[k]*I_C[k] + gamma_A[k]*I_A[k] - mu[k]*R[k]) dt

parameters:
  n: 2
  Lambda: 0.05812
  mu: 83/3650000
  beta_C: [[0.4417, 0.4417], [0.6532, 0.6532]]
  beta_A: [[0.3533, 0.3533], [0.2650*0.75, 0.2650*0.75]]
  p: 0.5
  theta: 0.5
  alpha_C: 0.05
  alpha_A: 0.04
  gamma_C: 0.24
  gamma_A: 1/10.5
  delta: 0.15
  lambda: 0.15
  xi: 0.15
  nu: 0.15
initial: {S: 0.5, E: 0.2, I_C: 0.2, I_A: 0.2, R: 0.1}
sources:
  n: Section 5
  Lambda: Table 1; Example 2
  mu: The lower end of the range in Table 1; Example 2
  beta_C: Table 1; Example 2
  beta_A: Table 1; Example 2
  p: Table 1
  theta: Table 1
  alpha_C: Table 1
  alpha_A: Table 1
  gamma_C: Table 1
  gamma_A: The last row of Table 1, which is labelled gamma_C again
  delta: Examples 1 and 2
  lambda: Examples 1 and 2
  xi: Examples 1 and 2
  nu: Examples 1 and 2

scenarios:
  example_1: {description: "Example 1, persistence", t_end: 400, dt: 0.05}
  example_1_independent:
    description: Example 1 with the independent noises of the printed scheme
    based_on: example_1
    variant: independent
  example_2:
    description: Example 2, extinction
    t_end: 100
    dt: 0.02
    parameters: {mu: 0.002, Lambda: 0.01, delta: 0.9, lambda: 0.9, xi: 0.9, nu: 0.9, beta_C: 0.01, beta_A: 0.005}
  example_2_independent:
    description: Example 2 with the independent noises of the printed scheme
    based_on: example_2
    variant: independent
  no_disease:
    description: Example 1 without infection; not in the paper
    based_on: example_1
    t_end: 4000
    dt: 0.5
    initial: {E: 0, I_C: 0, I_A: 0, R: 0}
  eight_groups: {description: Example 2 with eight groups; not in the paper, based_on: example_2, t_end: 20, parameters: {n: 8}}
  # Each counterexample starts strictly inside the region of Remark 2.
  against_remark_1:
    description: Example 2 with groups that differ in p and in two transmission rates; not in the paper
    based_on: example_2
    parameters: {p: [0.05, 0.95], "beta_C[1,2]": 0.06, "beta_A[2,1]": 0.06}
  against_theorem_1:
    description: Two unlike groups that meet the conditions of Theorem 1; not in the paper
    based_on: example_2
    t_end: 1500
    dt: 0.1
    parameters:
      {Lambda: 0.012, theta: 0.05, p: [0.9, 0.1], gamma_C: 2.9, gamma_A: 1.3, beta_C: [[0.1, 0.5], [0.1, 0.1]],
       beta_A: [[0.1, 0.1], [0.23, 0.1]], delta: 0.01, lambda: 0.01, xi: 0.01, nu: 0.01}
    initial: {S: 1.5, E: 1.1, I_C: 1.1, I_A: 1.1, R: 1.1}
  against_theorem_2:
    description: Two groups that infect each other, one of them noisy, and meet the condition of Theorem 2; not in the paper
    based_on: example_2
    t_end: 1000
    dt: 0.04
    parameters:
      {Lambda: 0.1, mu: [0.05, 0.1], p: 0.99, theta: 5, alpha_C: 0.001, alpha_A: 0.001, gamma_C: 0.001, gamma_A: 0.001,
       beta_C: [[1e-6, 0.0253], [0.345, 1e-6]], beta_A: 1e-6, delta: 0.01, lambda: [0.05, 1], xi: [0.05, 1], nu: [0.05, 1]}
    initial: {S: [1.96, 0.99], E: 1e-12, I_C: 1e-12, I_A: 1e-12, R: 1e-12}

quantities:
  d_E[k]: mu[k] + theta[k]
  d_C[k]: mu[k] + alpha_C[k] + gamma_C[k]
  d_A[k]: mu[k] + alpha_A[k] + gamma_A[k]
  g_C[k,j]: Lambda[k]*beta_C[k,j]*p[k]*theta[k]
  g_A[k,j]: Lambda[k]*beta_A[k,j]*(1 - p[k])*theta[k]
  M0[k,j]: (g_C[k,j]/d_C[k] + g_A[k,j]/d_A[k]) / (mu[k]*d_E[k])
  # The constants before Theorem 1, with the plus sign of (3).
  C[k]: (mu[k] + delta[k]^2/2)*(d_E[k] + lambda[k]^2/2)*(d_C[k] + xi[k]^2/2)
  A[k]: (mu[k] + delta[k]^2/2)*(d_E[k] + lambda[k]^2/2)*(d_A[k] + nu[k]^2/2)
  M0s[k,j]: g_C[k,j]/C[k] + g_A[k,j]/A[k]
  R0s: spectral_radius(M0s)
  # Not in the paper: M0s with p and the latency and removal rates of the infecting group j.
  M0s_corrected[k,j]: >-
    Lambda[k]/(mu[k] + delta[k]^2/2) * theta[j]/(d_E[j] + lambda[j]^2/2)
    * (beta_C[k,j]*p[j]/(d_C[j] + xi[j]^2/2) + beta_A[k,j]*(1 - p[j])/(d_A[j] + nu[j]^2/2))
  R0s_corrected: spectral_radius(M0s_corrected)
  N_star[k]: model.endemic.S[k] + model.endemic.E[k] + model.endemic.I_C[k] + model.endemic.I_A[k] + model.endemic.R[k]
  omega[k]: left_eigenvector(M0s, k)
  left_7: min(k, d_E[k])*(R0s - 1)
  # The right side of (7), in three terms. Only the second holds C and A, which are printed with mu - delta^2/2 too.
  T_1: 2*n*min(k, j, omega[k]*min(beta_C[k,j], beta_A[k,j])/d_E[k]) / max(k, omega[k]/d_E[k]) * sum(k, mu[k]/Lambda[k])
  h[k,j]: omega[k]*max(g_C[k,j]/C[k], g_A[k,j]/A[k])
  right_7: -T_1 + n*max(k, j, h[k,j])/min(k, omega[k]/d_E[k]) + sum(k, lambda[k]^2)/2
  right_7_minus: >-
    -T_1 + n*max(k, j, h[k,j]*(mu[k] + delta[k]^2/2)/(mu[k] - delta[k]^2/2))/min(k, omega[k]/d_E[k]) + sum(k, lambda[k]^2)/2
  R0e: >-
    max(k, (4*sum(j, beta_C[k,j] + beta_A[k,j])*Lambda[k] - 4*mu[k]^2) / (mu[k]*min(lambda[k]^2, xi[k]^2, nu[k]^2)))
labels: {R0s: R_0^s, R0e: R_0^e, M0s: M_0^s, I_C: I^C, I_A: I^A, beta_C: β^C, beta_A: β^A, alpha_C: α^C, alpha_A: α^A,
         gamma_C: γ^C, gamma_A: γ^A, left_7: ℓ_7, right_7: r_7, right_7_minus: "r_7'", M0s_corrected: '\tilde{M}_0^s',
         R0s_corrected: '\tilde{R}_0^s', C: '\mathcal{C}', A: '\mathcal{A}', d_E: d^E, d_C: d^C, d_A: d^A, g_C: g^C, g_A: g^A,
         P0: P_0, Q_k: Q_k, I_k: I_k, N_star: N^*}

claims:
  - {id: r0s, where: Example 1, scenario: example_1, quantity: R0s, printed: "18.66060438", conclusion: "> 1",
     expect: {verdict: differs, value: 18.661478, conclusion: holds, severity: rounding}}
  - id: s-1
    where: Example 1, the equilibrium
    scenario: example_1
    quantity: model.endemic.S[1]
    printed: "0.2669"
    finding: Example 1 prints one S* for both groups, whose transmission rates differ. It is that of neither.
    stands: No result depends on it.
    expect: {verdict: differs, value: 0.241852, severity: misprint}
  - {id: e-1, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.E[1]", printed: "0.11622",
     expect: {verdict: reproduced, value: 0.116224}}
  - id: i-a-1
    where: Example 1, the equilibrium
    scenario: example_1
    quantity: model.endemic.I_A[1]
    printed: "0.10018"
    readings: {swapping the labels of I_A and I_C: "model.endemic.I_C[1]"}
    finding: In the equilibrium of Example 1, the labels of I_A and I_C are swapped.
    stands: With the labels exchanged, all four values are right.
    expect: {verdict: differs, value: 0.214814, severity: misprint}
  - {id: i-c-1, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.I_C[1]", printed: "0.21481", same_as: i-a-1,
     readings: {swapping the labels of I_A and I_C: "model.endemic.I_A[1]"}, expect: {verdict: differs, value: 0.100185}}
  - {id: s-2, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.S[2]", printed: "0.2669", same_as: s-1,
     expect: {verdict: differs, value: 0.268711}}
  - {id: e-2, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.E[2]", printed: "0.11622",
     expect: {verdict: reproduced, value: 0.116222}}
  - {id: i-a-2, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.I_A[2]", printed: "0.10018", same_as: i-a-1,
     readings: {swapping the labels of I_A and I_C: "model.endemic.I_C[2]"}, expect: {verdict: differs, value: 0.214812}}
  - {id: i-c-2, where: "Example 1, the equilibrium", scenario: example_1, quantity: "model.endemic.I_C[2]", printed: "0.21481", same_as: i-a-1,
     readings: {swapping the labels of I_A and I_C: "model.endemic.I_A[2]"}, expect: {verdict: differs, value: 0.100184}}
  - id: omega-1
    where: Example 1, with (9)
    scenario: example_1
    quantity: omega[1]
    printed: "0.6627"
    readings: {the right eigenvector: "right_eigenvector(M0s, 1)"}
    note: The paper states no normalisation, and none gives the printed pair. Its ratio is 0.883, and that of (9) is 1.
    finding: The eigenvector of Example 1 is not that of (9), whose two elements are equal.
    stands: Condition (7) holds with the eigenvector of (9).
    expect: {verdict: differs, value: 0.707107, severity: misprint}
  - {id: omega-2, where: "Example 1, with (9)", scenario: example_1, quantity: "omega[2]", printed: "0.7504", same_as: omega-1,
     readings: {the right eigenvector: "right_eigenvector(M0s, 2)"}, expect: {verdict: differs, value: 0.707107}}
  - {id: r0e, where: Example 2, scenario: example_2, quantity: R0e, printed: "0.7308", conclusion: "< 1",
     expect: {verdict: reproduced, value: 0.730864, conclusion: holds}}

  - id: r0-sum
    where: Remark 1, second item
    says: R0 equals the sum of all elements of the next-generation matrix.
    scenario: example_1
    check: formula
    holds: sum(k, j, M0[k,j]) = model.R0
    severity: misprint
    finding: The sum given for R0 is twice the spectral radius in Example 1.
    stands: The theorems use spectral radii, and not this sum.
    expect: {verdict: contradicted}
  - id: r0-matrix
    where: Remark 1, second item
    says: R0 is the spectral radius of the printed matrix M0.
    same_as: theorem-1
    scenario: example_1
    check: formula
    holds: spectral_radius(M0) = model.R0
    note: >-
      Each element uses p and the latency and removal rates of the infected group, where it needs those of the infecting one.
      That makes no difference in the paper's examples, whose groups share them.
    expect: {verdict: contradicted}
  - id: remark-1-condition
    where: Remark 1, fourth item
    says: With unlike groups, the printed R0 can be below 1, as a spectral radius and as a sum, while the true one is above.
    origin: ours
    scenario: against_remark_1
    check: inequality
    holds: ["spectral_radius(M0) < 1", "sum(k, j, M0[k,j]) < 1", "model.R0 > 1"]
    expect: {verdict: supported}
  - id: remark-1-stability
    where: Remark 1, fourth item
    says: If the printed R0 is below 1, the ODE tends to the disease-free equilibrium.
    same_as: theorem-1
    scenario: against_remark_1
    check: converges
    to: disease_free
    expect: {verdict: contradicted}
  - id: ode-positive
    where: Lemma 1
    says: In the ODE no state turns negative.
    scenario: example_1
    check: invariant
    system: ode
    region: ["min(k, min(S[k], E[k], I_C[k], I_A[k], R[k])) >= 0"]
    expect: {verdict: supported}
  - id: population-limit
    where: Lemma 1, last display
    says: The upper limit of each group's population equals Lambda/mu.
    scenario: example_1
    check: formula
    holds: N_star[1] = Lambda[1]/mu[1]
    severity: misprint
    finding: Lemma 1 gives the upper limit of the population as equal to Lambda/mu. Deaths from the disease keep it lower.
    stands: Its proof, (5), shows the bound, which is all that is used later.
    expect: {verdict: contradicted}
  - id: region
    where: Remark 2
    says: In the ODE each group's population stays between its two bounds.
    scenario: example_2
    check: invariant
    system: ode
    region:
      - min(k, S[k] + E[k] + I_C[k] + I_A[k] + R[k] - Lambda[k]/(mu[k] + alpha_C[k] + alpha_A[k])) > 0
      - max(k, S[k] + E[k] + I_C[k] + I_A[k] + R[k] - Lambda[k]/mu[k]) < 0
    expect: {verdict: supported}
  - id: condition-7
    where: Example 1
    says: Condition (7) holds.
    scenario: example_1
    check: inequality
    holds: left_7 > right_7
    expect: {verdict: supported}
  - id: remark-1-endemic-condition
    where: Remark 1, fifth item
    says: With unlike groups, the printed R0 can be above 1, as a spectral radius and as a sum, while the true one is below.
    origin: ours
    scenario: against_theorem_1
    check: inequality
    holds: ["spectral_radius(M0) > 1", "sum(k, j, M0[k,j]) > 1", "model.R0 < 1"]
    expect: {verdict: supported}
  - id: ode-endemic
    where: Remark 1, fifth item
    says: If the printed R0 is above 1, the ODE tends to the endemic equilibrium.
    same_as: theorem-1
    scenario: against_theorem_1
    check: converges
    to: endemic
    note: Both matrices of transmission are irreducible, and the start is inside the region. The remark may hold for the true R0.
    expect: {verdict: contradicted}
  - {id: ode-endemic-example-1, where: Example 1, says: In Example 1 the ODE tends to the endemic equilibrium., scenario: example_1,
     check: converges, to: endemic, expect: {verdict: supported}}

  - {id: persistence, where: "Example 1, Figures 1 and 2", says: The disease persists., scenario: example_1,
     check: persistence, t_end: 1000, expect: {verdict: supported}}
  - id: stationary
    where: Example 1, Theorem 1
    says: There is an ergodic stationary distribution.
    scenario: example_1
    check: stationary
    of: &shown
      - S[1]
      - E[1]
      - I_C[1]
      - I_A[1]
      - S[2]
      - E[2]
      - I_C[2]
      - I_A[2]
    t_end: 1000
    note: R is left out, as in the paper's figures. It feeds nothing back and takes 1/mu, over a century, to settle.
    expect: {verdict: supported}
  - {id: persistence-independent, where: "Example 1, section 5", says: "The disease persists, with independent noises.",
     scenario: example_1_independent, check: persistence, t_end: 1000, expect: {verdict: supported}}
  - {id: stationary-independent, where: "Example 1, section 5", says: "There is a stationary distribution, with independent noises.",
     scenario: example_1_independent, check: stationary, of: *shown, t_end: 1000, expect: {verdict: supported}}
  - id: extinction
    where: Example 2, Figure 3
    says: The disease dies out exponentially, no slower than the bound in the proof of Theorem 2.
    scenario: example_2
    check: extinction
    rate_at_most: &bound min(k, min(lambda[k]^2, xi[k]^2, nu[k]^2))/4*(R0e - 1)
    expect: {verdict: supported}
  - {id: extinction-independent, where: "Example 2, section 5", says: "The disease dies out exponentially, with independent noises.",
     scenario: example_2_independent, check: extinction, rate_at_most: *bound, expect: {verdict: supported}}
  - id: example-2-needs-no-noise
    where: Example 2
    says: Example 2 has R0 < 1, so the disease would die out without noise too. The paper does not say otherwise.
    origin: ours
    scenario: example_2
    check: inequality
    holds: model.R0 < 1
    expect: {verdict: supported}
  - id: mean-susceptible-example-1
    where: Proof of Theorem 2
    says: Without disease, the time mean of S reaches its bound Lambda/mu, with the values of Example 1.
    origin: ours
    scenario: no_disease
    check: time_mean
    of: S[1]
    equals: Lambda[1]/mu[1]
    note: &tail The paper claims only the bound. The equations fix the mean, but S is so heavy-tailed that no feasible average comes near it.
    expect: {verdict: supported}
  - id: mean-susceptible-example-2
    where: Proof of Theorem 2
    says: Without disease, the time mean of S reaches its bound Lambda/mu, with the values of Example 2.
    origin: ours
    scenario: example_2
    check: time_mean
    of: S[1]
    equals: Lambda[1]/mu[1]
    note: *tail
    expect: {verdict: supported}

  - id: theorem-1
    where: Theorem 1
    says: If R0s > 1 and (7) holds, there is a positive solution that is stationary and ergodic.
    scenario: against_theorem_1
    check: theorem
    conditions: &theorem_1
      - R0s > 1
      - left_7 > right_7
      - left_7 > right_7_minus
      - min(k, Lambda[k]/mu[k]) > 5
    conclusion: stationary
    along: [beta_C, beta_A]
    ranges: &ranges
      {p: [0.01, 0.99], Lambda: [0.001, 0.1], mu: [0.001, 0.1], theta: [0.01, 5], alpha_C: [0.001, 0.3], alpha_A: [0.001, 0.3],
       gamma_C: [0.001, 5], gamma_A: [0.001, 5], beta_C: [1e-6, 1000], beta_A: [1e-6, 1000],
       delta: [0.01, 1], lambda: [0.01, 1], xi: [0.01, 1], nu: [0.01, 1]}
    note: >-
      The conditions hold (7) with both printed signs in its constants. The proof takes S and E to be at least 1, so
      Lambda/mu leaves room for every state to start above 1.
    finding: >-
      Theorem 1 is false for some unlike groups, and so are the stability criteria of Remark 1. The matrices M0 and M0s
      use p and the rates of the infected group where they need those of the infecting one.
    stands: The paper's examples are not affected, since their groups share these values. The disease does persist in Example 1.
    expect: {verdict: contradicted}
  - {id: against-theorem-1-conditions, where: Theorem 1, says: The example with unlike groups meets the theorem's conditions.,
     origin: ours, same_as: theorem-1, scenario: against_theorem_1, check: inequality, holds: *theorem_1,
     expect: {verdict: supported}}
  - {id: against-theorem-1-persists, where: Theorem 1, says: "By the theorem, the disease persists in the example with unlike groups.",
     origin: ours, same_as: theorem-1, scenario: against_theorem_1, check: persistence, expect: {verdict: contradicted}}
  - &corrected
    id: theorem-1-corrected
    where: Theorem 1
    says: If R0s_corrected > 1, which has p and the rates of the infecting group, and (7) holds, the disease persists; two groups.
    origin: ours
    scenario: example_2
    check: theorem
    conditions: [R0s_corrected > 1, left_7 > right_7]
    conclusion: persistence
    along: [beta_C, beta_A]
    ranges: *ranges
    note: Only persistence is checked. A search of such wide ranges is weak evidence, since a counterexample may fill only a small part of them.
    expect: {verdict: supported}
  - <<: *corrected
    id: theorem-1-corrected-eight-groups
    says: If R0s_corrected > 1 and (7) holds, the disease persists; eight groups.
    scenario: eight_groups
    points: 16
  - id: theorem-2
    where: Theorem 2
    says: If R0e < 1, the disease dies out.
    scenario: against_theorem_2
    check: theorem
    conditions: R0e < 1
    conclusion: extinction
    along: [beta_C, beta_A]
    ranges: *ranges
    note: The proof's first inequality for the logarithm takes the infected of every group to be at most those of the group that they infect.
    finding: >-
      Theorem 2 is false for some unlike groups. If two infect each other and one is far noisier, the disease can
      spread with R0e < 1.
    stands: The disease does die out in Example 2. The counterexample needs at least two groups.
    expect: {verdict: contradicted}
  - {id: against-theorem-2-condition, where: Theorem 2, says: The example with one noisy group meets the theorem's condition.,
     origin: ours, same_as: theorem-2, scenario: against_theorem_2, check: inequality, holds: R0e < 1,
     expect: {verdict: supported}}
  - {id: against-theorem-2-dies-out, where: Theorem 2, says: "By the theorem, the disease dies out in the example with one noisy group.",
     origin: ours, same_as: theorem-2, scenario: against_theorem_2, check: extinction, expect: {verdict: contradicted}}

statements:
  - {name: Remark 1, says: "The reproduction number, and the global stability of the two equilibria.",
     claims: [r0-matrix, r0-sum, remark-1-stability, ode-endemic]}
  - {name: Lemma 1, says: "There is one global positive solution, and each population's upper limit is Lambda/mu.",
     claims: [ode-positive, population-limit], unchecked: Uniqueness is a matter of proof.}
  - {name: Remark 2, says: The ODE stays in a bounded region., claims: region}
  - {name: Lemma 2, says: The theorem of Perron and Frobenius., unchecked: "It is quoted, and is not about this model."}
  - {name: Lemma 3, says: A criterion for an ergodic stationary distribution.,
     unchecked: "It is quoted from Khasminskii, and is not about this model."}
  - {name: Theorem 1, main: true, says: There is an ergodic stationary distribution if R0s > 1 and (7) holds.,
     claims: [theorem-1, condition-7, persistence, stationary]}
  - {name: Theorem 2, main: true, says: The disease dies out if R0e < 1., claims: [theorem-2, extinction]}

figures:
  fig01:
    caption: Example 1, group 1, with and without noise.
    panels:
      kind: paths
      scenario: example_1
      separate: true
      states: ["S[1]", "E[1]", "I_A[1]", "I_C[1]"]
  fig02:
    caption: Example 1, group 2, with and without noise.
    panels:
      kind: paths
      scenario: example_1
      separate: true
      states: ["S[2]", "E[2]", "I_A[2]", "I_C[2]"]
  fig03:
    caption: Example 2. The infected states of both groups decay exponentially, and faster than without noise.
    columns: 3
    panels:
      kind: paths
      scenario: example_2
      separate: true
      log: true
      states: ["E[1]", "I_A[1]", "I_C[1]", "E[2]", "I_A[2]", "I_C[2]"]
  noise_readings:
    caption: The stationary density of the exposed in group 1 of Example 1, under the two readings of the noise.
    panels:
      - {kind: density, scenario: example_1, states: "E[1]", title: One noise a group}
      - {kind: density, scenario: example_1_independent, states: "E[1]", title: Independent noises}
  counterexamples:
    caption: >-
      The exposed of group 1 in two examples added here. (a) Theorem 1 says that the disease persists, and it dies out.
      (b) Theorem 2 says that it dies out, and it grows.
    opens: true
    panels:
      - {kind: paths, scenario: against_theorem_1, states: "E[1]", log: true, ode: false, title: Against Theorem 1}
      - {kind: paths, scenario: against_theorem_2, states: "E[1]", log: true, ode: false, title: Against Theorem 2}

threshold_map:
  scenario: example_2
  transmission: {parameters: [beta_C, beta_A], range: [1e-4, 100], log: true}
  noise: {parameters: [lambda, delta, xi, nu], range: [0.02, 1.2]}
  theorems: [theorem-1, theorem-2]
  conditions: {theorem-1: [R0s > 1, left_7 > right_7]}

assumed:
  - what: mu = 83/3650000 in Example 1
    why: Table 1 gives a range, of which this is the lower end.
    ranges: {mu: [83/3650000, 1/(80.3*365)]}
  - {what: "Each group starts at S = 0.5, E = I_C = I_A = 0.2 and R = 0.1", why: The paper gives no initial values.}
  - {what: "Horizons of 400 and 100 days, with steps of 0.05 and 0.02", why: The paper gives none.}
  - {what: The figures use one noise a group, why: "That is system (2). The printed scheme has independent noises, and the claims are checked for both."}
  - {what: The splitting scheme in place of Milstein's, why: "Both converge to the same process, and this one keeps states positive."}
  - what: M0s_corrected and R0s_corrected, which have p and the latency and removal rates of the infecting group
    why: They are not the paper's. They test whether that one change mends Theorem 1.

errata:
  - where: Table 1
    printed: gamma_C is listed twice, as 0.24 and 1/10.5.
    reading: The second row is gamma_A.
  - where: The constants before Theorem 1
    printed: mu - delta^2/2
    reading: mu + delta^2/2, as in (3). The right side of (7) is right_7 with the plus, and right_7_minus with the minus.
  - where: Remark 1, first item
    printed: P0 is the disease-free equilibrium of systems (1) and (2).
    reading: Of system (1). In system (2) the noise on S does not vanish there.
  - where: Theorem 2
    printed: It is stated for system (1), and names I_k and Q_k.
    reading: System (2), as in its proof, and the states E, I_C and I_A. For system (1) the same counterexample holds.
  - where: Section 5
    printed: The scheme draws eight independent noises.
    reading: System (2) has one noise a group, two in all.
  - where: Example 1
    printed: The second half of P* is labelled as group 1 again.
    reading: Group 2.
  - where: Section 1, after (1)
    printed: I_C is called asymptomatic, and I_A symptomatic.
    reading: The reverse, as the role of p shows.

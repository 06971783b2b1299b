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
  # Not in the paper: M0s with the latency and removal rates of the infecting group j.
  M0s_corrected[k,j]: >-
    Lambda[k]/(mu[k] + delta[k]^2/2) * theta[j]/(d_E[j] + lambda[j]^2/2)
    * (beta_C[k,j]*p[j]/(d_C[j] + xi[j]^2/2) + beta_A[k,j]*(1 - p[j])/(d_A[j] + nu[j]^2/2))
  R0s_corrected: spectral_radius(M0s_corrected)
  omega[k]: left_eigenvector(M0s, k)
  left_7: min(k, d_E[k])*(R0s - 1)
  right_7: >-
    -2*n*min(k, j, omega[k]*min(beta_C[k,j], beta_A[k,j])/d_E[k]) / max(k, omega[k]/d_E[k]) * sum(k, mu[k]/Lambda[k])
    + n*max(k, j, omega[k]*max(g_C[k,j]/C[k], g_A[k,j]/A[k])) / min(k, omega[k]/d_E[k])
    + sum(k, lambda[k]^2)/2
  R0e: >-
    max(k, (4*sum(j, beta_C[k,j] + beta_A[k,j])*Lambda[k] - 4*mu[k]^2) / (mu[k]*min(lambda[k]^2, xi[k]^2, nu[k]^2)))
labels: {R0s: R_0^s, R0e: R_0^e, M0s: M_0^s, I_C: I^C, I_A: I^A, beta_C: β^C, beta_A: β^A, alpha_C: α^C, alpha_A: α^A,
         gamma_C: γ^C, gamma_A: γ^A}

claims:
  - {id: r0s, where: Example 1, scenario: example_1, quantity: R0s, printed: "18.66060438", conclusion: "> 1",
     expect: {verdict: differs, value: 18.661478, conclusion: holds}}
  - {id: s-1, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.S[1]", printed: "0.2669",
     note: "The groups have unequal betas, so their S* cannot be equal.", expect: {verdict: differs, value: 0.241852}}
  - {id: e-1, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.E[1]", printed: "0.11622",
     expect: {verdict: reproduced, value: 0.116224}}
  - {id: i-a-1, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.I_A[1]", printed: "0.10018",
     readings: {swapping the labels A and C: "model.endemic.I_C[1]"}, expect: {verdict: differs, value: 0.214814}}
  - {id: i-c-1, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.I_C[1]", printed: "0.21481",
     readings: {swapping the labels A and C: "model.endemic.I_A[1]"}, expect: {verdict: differs, value: 0.100185}}
  - {id: s-2, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.S[2]", printed: "0.2669",
     note: "The groups have unequal betas, so their S* cannot be equal.", expect: {verdict: differs, value: 0.268711}}
  - {id: e-2, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.E[2]", printed: "0.11622",
     expect: {verdict: reproduced, value: 0.116222}}
  - {id: i-a-2, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.I_A[2]", printed: "0.10018",
     readings: {swapping the labels A and C: "model.endemic.I_C[2]"}, expect: {verdict: differs, value: 0.214812}}
  - {id: i-c-2, where: "Example 1, P*", scenario: example_1, quantity: "model.endemic.I_C[2]", printed: "0.21481",
     readings: {swapping the labels A and C: "model.endemic.I_A[2]"}, expect: {verdict: differs, value: 0.100184}}
  - {id: omega-1, where: "Example 1, (9)", scenario: example_1, quantity: "omega[1]", printed: "0.6627",
     readings: {the right eigenvector: "right_eigenvector(M0s, 1)"}, expect: {verdict: differs, value: 0.707107}}
  - {id: omega-2, where: "Example 1, (9)", scenario: example_1, quantity: "omega[2]", printed: "0.7504",
     readings: {the right eigenvector: "right_eigenvector(M0s, 2)"}, expect: {verdict: differs, value: 0.707107}}
  - {id: r0e, where: Example 2, scenario: example_2, quantity: R0e, printed: "0.7308", conclusion: "< 1",
     expect: {verdict: reproduced, value: 0.730864, conclusion: holds}}

  - id: r0-sum
    where: Remark 1
    says: R0 equals the sum of all elements of the next-generation matrix.
    scenario: example_1
    check: formula
    holds: sum(k, j, M0[k,j]) = model.R0
    note: In Example 1 the sum is twice the spectral radius.
    finding: The sum given for R0 is twice the true R0 in Example 1.
    expect: {verdict: contradicted}
  - id: r0-matrix
    where: Remark 1
    says: R0 is the spectral radius of the printed matrix M0.
    scenario: example_1
    check: formula
    holds: spectral_radius(M0) = model.R0
    note: >-
      Element (k, j) uses the latency and removal rates of group k where it needs those of the infecting group j.
      That makes no difference in the examples, whose groups share these rates.
    expect: {verdict: contradicted}
  - id: condition-7
    where: Example 1
    says: Condition (7) holds.
    scenario: example_1
    check: inequality
    holds: left_7 > right_7
    expect: {verdict: supported}
  - {id: ode-endemic, where: Remark 1, says: With R0 > 1 the ODE tends to the endemic equilibrium., scenario: example_1,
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
    says: Example 2 has R0 < 1, so the disease would die out without noise too. The paper does not say so.
    scenario: example_2
    check: inequality
    holds: model.R0 < 1
    expect: {verdict: supported}
  - id: mean-susceptible-example-1
    where: Proof of Theorem 2
    says: Without disease, the time mean of S reaches its bound Lambda/mu, with the values of Example 1.
    scenario: no_disease
    check: time_mean
    of: S[1]
    equals: Lambda[1]/mu[1]
    expect: {verdict: inconclusive}
  - id: mean-susceptible-example-2
    where: Proof of Theorem 2
    says: Without disease, the time mean of S reaches its bound Lambda/mu, with the values of Example 2.
    scenario: example_2
    check: time_mean
    of: S[1]
    equals: Lambda[1]/mu[1]
    expect: {verdict: inconclusive}

  - id: theorem-1
    where: Theorem 1
    says: If R0s > 1 and (7) holds, the disease persists; two groups.
    scenario: example_2
    check: theorem
    conditions: [R0s > 1, left_7 > right_7]
    conclusion: persistence
    along: [beta_C, beta_A]
    # M0s has the rates of group k where it needs those of group j. That matters most where the groups differ in their
    # share of symptoms and infect each other by different routes. A small Lambda/mu makes (7) hold.
    ranges:
      {"p[1]": [0.6, 0.9], "p[2]": [0.1, 0.4], "beta_C[1,2]": [1, 10], "beta_A[2,1]": [1, 10], Lambda: [0.001, 0.01],
       mu: [0.01, 0.1], delta: [0.01, 0.1], lambda: [0.01, 0.1], xi: [0.01, 0.1], nu: [0.01, 0.1]}
    points: 16
    note: >-
      M0s has the same exchange of k and j as M0, so R0s can exceed 1 while the true R0 is below 1. That cannot happen
      in the examples, whose groups share their rates.
    finding: Theorem 1 is false as printed, if the groups differ. There are parameters that meet it at which the disease dies out.
    expect: {verdict: contradicted}
  - &corrected
    id: theorem-1-corrected
    where: Theorem 1
    says: With the rates of the infecting group in R0s, R0s > 1 and (7) give persistence; two groups.
    scenario: example_2
    check: theorem
    conditions: [R0s_corrected > 1, left_7 > right_7]
    conclusion: persistence
    along: [beta_C, beta_A]
    ranges: &ranges
      {p: [0.01, 0.99], mu: [0.001, 0.1], theta: [0.1, 5], alpha_C: [0.001, 0.3], alpha_A: [0.001, 0.3],
       gamma_C: [0.001, 1], gamma_A: [0.001, 1], beta_C: [1e-6, 1000], beta_A: [1e-6, 1000],
       delta: [0.01, 1], lambda: [0.05, 1], xi: [0.05, 1], nu: [0.05, 1]}
    expect: {verdict: supported}
  - <<: *corrected
    id: theorem-1-corrected-eight-groups
    says: With the rates of the infecting group in R0s, R0s > 1 and (7) give persistence; eight groups.
    scenario: eight_groups
    points: 16
  - &theorem_2
    id: theorem-2
    where: Theorem 2
    says: If R0e < 1, the disease dies out; two groups.
    scenario: example_2
    check: theorem
    conditions: R0e < 1
    conclusion: extinction
    along: [beta_C, beta_A]
    ranges: *ranges
    expect: {verdict: supported}
  - <<: *theorem_2
    id: theorem-2-eight-groups
    says: If R0e < 1, the disease dies out; eight groups.
    scenario: eight_groups
    # The proof treats infection from other groups as if it came from the group itself. That matters most where
    # noise alone holds the disease down, so the search looks at strong noise on the infected and slow removal.
    ranges:
      {p: [0.8, 0.99], mu: [0.001, 0.02], theta: [1, 5], alpha_C: [0.001, 0.02], alpha_A: [0.001, 0.3],
       gamma_C: [0.001, 0.02], gamma_A: [0.001, 1], beta_C: [1e-6, 1000], beta_A: [1e-9, 0.01],
       delta: [0.001, 0.05], lambda: [0.8, 1], xi: [0.8, 1], nu: [0.8, 1]}
    points: 16
    note: The groups' independent noises average out across groups, so together they damp less than the proof assumes.
    finding: Theorem 2 is false for eight groups. There are parameters with R0e < 1 at which the disease spreads.
    expect: {verdict: contradicted}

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

threshold_map:
  scenario: example_2
  transmission: {parameters: [beta_C, beta_A], range: [1e-4, 100], log: true}
  noise: {parameters: [lambda, delta, xi, nu], range: [0.02, 1.2]}
  theorems: [theorem-1, theorem-2]

assumed:
  - {what: mu = 83/3650000, why: "Table 1 gives a range, and its lower end comes closest to the printed numbers."}
  - {what: "Each group starts at S = 0.5, E = I_C = I_A = 0.2 and R = 0.1", why: The paper gives no initial values.}
  - {what: "Horizons of 400 and 100 days, with steps of 0.05 and 0.02", why: The paper gives none.}
  - {what: The figures use one noise a group, why: "That is system (2). The printed scheme has independent noises, and the claims are checked for both."}
  - {what: The splitting scheme in place of Milstein's, why: "Both converge to the same process, and this one keeps states positive."}
  - what: M0s_corrected and R0s_corrected, which have the latency and removal rates of the infecting group
    why: They are not the paper's. They test whether that one change mends Theorem 1.

errata:
  - where: Table 1
    printed: gamma_C is listed twice, as 0.24 and 1/10.5.
    reading: The second row is gamma_A.
  - where: The constants before Theorem 1
    printed: mu - delta^2/2
    reading: mu + delta^2/2, as in (3).
  - where: Section 5
    printed: The scheme draws eight independent noises.
    reading: System (2) has one noise a group, two in all.
  - where: Example 1
    printed: The second half of P* is labelled as group 1 again.
    reading: Group 2.

format: 1
title: Dynamics Analysis of a Nonlinear Stochastic SEIR Epidemic System with Varying Population Size
citation:
  authors: [Xiaofeng Han, Fei Li, Xinzhu Meng]
  year: 2018
state_unit: proportion

model:  # system (6), in proportions; with the intensities at 0, system (3)
  infected: [e, i]
  intensities: [sigma_1, sigma_2, sigma_3, sigma_4]
  let:
    r: 1 - s - e - i
    Q: sigma_1^2*s^2 + sigma_2^2*e^2 + sigma_3^2*i^2 + sigma_4^2*r^2
  equations:
    - ds = (b - (1 - delta*p)*beta*s*i - (delta*p + b)*s + epsilon*s*i - sigma_1^2*s^2 + s*Q) dt
      + sigma_1*s*(1 - s) dB1 - sigma_2*s*e dB2 - sigma_3*s*i dB3 - sigma_4*s*r dB4
    - de = ((1 - delta*p)*beta*s*i - (alpha + b)*e + epsilon*e*i - sigma_2^2*e^2 + e*Q) dt
      - sigma_1*s*e dB1 + sigma_2*e*(1 - e) dB2 - sigma_3*e*i dB3 - sigma_4*e*r dB4
    - di = (alpha*e - (epsilon + gamma + b)*i + epsilon*i^2 - sigma_3^2*i^2 + i*Q) dt
      - sigma_1*s*i dB1 - sigma_2*e*i dB2 + sigma_3*i*(1 - i) dB3 - sigma_4*i*r dB4

initial: {s: 0.15, e: 0.2, i: 0.15}

scenarios:
  figure_1:
    description: Extinction
    t_end: 100
    dt: 0.02
    parameters:
      {b: 0.15, beta: 0.5, gamma: 0.3, alpha: 0.2, delta: 0.25, p: 0.2, epsilon: 0.15,
       sigma_1: 0.25, sigma_2: 0.25, sigma_3: 0.25, sigma_4: 0.25}
    initial: {s: 0.3, e: 0.25, i: 0.15}
  figure_2:
    description: Permanence in mean
    t_end: 500
    dt: 0.05
    parameters:
      {b: 0.02, beta: 0.9, gamma: 0.01, alpha: 0.1, delta: 0.02, p: 0.02, epsilon: 0.16,
       sigma_1: 0.05, sigma_2: 0.05, sigma_3: 0.05, sigma_4: 0.1}
  figure_2_noisy:
    description: Figure 2 with the large noise of Figure 1; not in the paper
    based_on: figure_2
    parameters: {sigma_1: 0.25, sigma_2: 0.25, sigma_3: 0.25, sigma_4: 0.25}
  figure_2_infected_noise:
    description: Figure 2 with very large noise on the infected states only; not in the paper
    based_on: figure_2
    t_end: 200
    dt: 0.005
    parameters: {sigma_2: 1.2, sigma_3: 1.2}
  figure_3:
    description: A stationary distribution
    t_end: 1000
    dt: 0.05
    parameters:
      {b: 0.02, beta: 2.1, gamma: 0.01, alpha: 0.2, delta: 0.02, p: 0.02, epsilon: 0.1,
       sigma_1: 0.01, sigma_2: 0.01, sigma_3: 0.01, sigma_4: 0.01}
sources:
  {b: Section 6.1, beta: Section 6.1, gamma: Section 6.1, alpha: Section 6.1, delta: Section 6.1, p: Section 6.1,
   epsilon: Section 6.1, sigma_1: Section 6.1, sigma_2: Section 6.1, sigma_3: Section 6.1, sigma_4: Section 6.1}

quantities:
  R0: b*alpha*beta*(1 - delta*p) / ((alpha + b)*(delta*p + b)*(epsilon + gamma + b))
  # Not in the paper: R0 at the largest transmission that Theorem 2 allows.
  R0_most: b/(delta*p + b) * alpha/(alpha + b)
  rho: (-(epsilon + gamma + b - alpha) + sqrt((epsilon + gamma + b - alpha)^2 + 4*(1 - delta*p)*alpha*beta))/(2*alpha)
  M_1: max(sigma_1^2, (1 - rho^2)*sigma_3^2, sigma_4^2)
  gain: cbrt(b*(1 - delta*p)*beta*alpha)
  loss_3: (delta*p + 3*b + alpha + epsilon + gamma + (sigma_1^2 + sigma_2^2 + sigma_3^2)/2)/3
  loss_4: (2*delta*p + 5*b + alpha + 2*epsilon + 2*gamma + 2*(sigma_1^2 + sigma_2^2 + sigma_3^2) + sigma_4^2/2)/3
  i_low: 3*(gain - loss_3)/((1 - delta*p)*beta)
  i_high: (2*b + alpha + epsilon + gamma + (sigma_2^2 + sigma_3^2)/2)/(2*epsilon)
labels: {gain: G, loss_3: L_3, loss_4: L_4, i_low: i_min, i_high: i_max, R0_most: R_0^max}

claims:
  - {id: m1, where: "Section 6.1, Figure 1", scenario: figure_1, quantity: M_1, printed: "0.0625",
     conclusion: < 2*(1 - rho)*alpha, expect: {verdict: reproduced, value: 0.0625000, conclusion: holds}}
  - {id: m1-bound, where: "Section 6.1, Figure 1", scenario: figure_1, quantity: 2*(1 - rho)*alpha, printed: "0.0652",
     conclusion: "> M_1", expect: {verdict: reproduced, value: 0.065153, conclusion: holds}}
  - {id: transmission, where: "Section 6.1, Figure 1", scenario: figure_1, quantity: (1 - delta*p)*beta, printed: "0.475",
     conclusion: "> epsilon", expect: {verdict: reproduced, value: 0.475000, conclusion: holds}}
  - {id: removal, where: "Section 6.1, Figure 1", scenario: figure_1, quantity: epsilon + gamma + b, printed: "0.6",
     conclusion: "> (1 - delta*p)*beta", expect: {verdict: reproduced, value: 0.600000, conclusion: holds}}
  - {id: gain-figure-2, where: "Section 6.1, Figure 2", scenario: figure_2, quantity: gain, printed: "0.1216",
     conclusion: "> loss_3", expect: {verdict: reproduced, value: 0.121628, conclusion: holds}}
  - {id: loss-figure-2, where: "Section 6.1, Figure 2", scenario: figure_2, quantity: loss_3, printed: "0.1114",
     conclusion: < gain, expect: {verdict: reproduced, value: 0.111383, conclusion: holds}}
  - {id: mean-lower-bound, where: "Section 6.1, Figure 2", scenario: figure_2, quantity: i_low, printed: "0.0342",
     conclusion: "> 0", expect: {verdict: reproduced, value: 0.034162, conclusion: holds}}
  - {id: mean-upper-bound, where: "Section 6.1, Figure 2", scenario: figure_2, quantity: i_high, printed: "0.9766",
     expect: {verdict: reproduced, value: 0.976563}}
  - {id: gain-figure-3, where: "Section 6.1, Figure 3", scenario: figure_3, quantity: gain, printed: "0.2033",
     conclusion: "> loss_4", expect: {verdict: reproduced, value: 0.203252, conclusion: holds}}
  - {id: loss-figure-3, where: "Section 6.1, Figure 3", scenario: figure_3, quantity: loss_4, printed: "0.1738",
     conclusion: < gain, expect: {verdict: reproduced, value: 0.173817, conclusion: holds}}

  - id: r0-formula
    where: Section 1
    says: The printed R0 is the next-generation number of system (3).
    scenario: figure_1
    check: formula
    holds: R0 = model.R0
    expect: {verdict: supported}
  - id: simplex
    where: Theorem 1
    says: Paths stay in the simplex.
    scenario: figure_1
    check: invariant
    region: [s > 0, e > 0, i > 0, s + e + i < 1]
    expect: {verdict: supported}
  - id: extinction
    where: Figure 1, Theorem 2
    says: The disease dies out, no slower than the theorem's bound.
    scenario: figure_1
    check: extinction
    rate_at_most: (rho - 1)*alpha + M_1/2
    expect: {verdict: supported}
  - {id: persistence, where: Figure 2, says: The disease persists., scenario: figure_2, check: persistence,
     expect: {verdict: supported}}
  - id: mean-infective
    where: Figure 2, Theorem 3
    says: The time mean of i lies between the theorem's bounds.
    scenario: figure_2
    check: time_mean
    of: i
    between: [i_low, i_high]
    expect: {verdict: supported}
  - {id: stationary, where: "Figure 3, Theorem 4", says: There is an ergodic stationary distribution., scenario: figure_3,
     check: stationary, expect: {verdict: supported}}
  - id: theorems-show-noise-extinction
    where: Section 6.2, last paragraph
    says: Theorems 2-4 show that noise can end a disease that would persist without it.
    scenario: figure_1
    check: inequality
    holds: R0_most > 1
    severity: proof
    note: >-
      Only Theorem 2 concludes extinction. Its condition on transmission keeps R0 below R0_most, which is a product of
      two fractions that are at most 1 for any parameters.
    finding: >-
      Neither the theorems nor the figures show that noise ends a disease that would persist. The conditions of
      Theorem 2 force R0 < 1, so the disease of Figure 1 dies out without noise too.
    stands: Theorems 1-4 are supported. Noise can have this effect, as an example added here shows.
    expect: {verdict: contradicted}
  - id: noise-causes-extinction
    where: Section 6.1, last paragraph
    says: The figures show that large noise leads to extinction.
    same_as: theorems-show-noise-extinction
    severity: proof
    scenario: figure_1
    check: noise_extinction
    expect: {verdict: contradicted}
  - id: theorem-2-bounds-r0
    where: Theorem 2
    says: R0 is R0_most times the ratio that the theorem requires to be below 1.
    origin: ours
    scenario: figure_1
    check: formula
    holds: R0_most*(1 - delta*p)*beta/(epsilon + gamma + b) = model.R0
    expect: {verdict: supported}
  - id: figure-2-persists-with-large-noise
    where: Figure 2
    says: With noise of 0.25 on every state, the disease of Figure 2 still persists.
    origin: ours
    scenario: figure_2_noisy
    check: persistence
    expect: {verdict: supported}
  - id: noise-on-infected-ends-figure-2
    where: Figure 2
    says: Noise of 1.2 on e and i ends the disease of Figure 2, which persists without noise.
    origin: ours
    scenario: figure_2_infected_noise
    check: noise_extinction
    expect: {verdict: supported}

  - id: theorem-2
    where: Theorem 2
    says: If the noise and transmission are small enough, the disease dies out, no slower than the theorem's bound.
    scenario: figure_1
    check: theorem
    conditions:
      - M_1 < 2*(1 - rho)*alpha
      - epsilon <= (1 - delta*p)*beta < epsilon + gamma + b
    conclusion: extinction
    rate_at_most: (rho - 1)*alpha + M_1/2
    along: beta
    ranges: &ranges
      {delta: [0.01, 0.99], p: [0.01, 1], b: [0.01, 1], alpha: [0.02, 2], epsilon: [0.01, 1], gamma: [0.01, 1],
       sigma_1: [0.01, 1], sigma_2: [0.01, 1], sigma_3: [0.01, 1], sigma_4: [0.01, 1]}
    expect: {verdict: supported}
  - {id: theorem-3, where: Theorem 3, says: "If the theorem's inequality holds, the time mean of i lies between its two bounds.",
     scenario: figure_2, check: theorem, conditions: gain > loss_3, along: beta, ranges: *ranges,
     conclusion: [persistence, {check: time_mean, of: i, between: [i_low, i_high]}], expect: {verdict: supported}}
  - {id: theorem-4, where: Theorem 4, says: "If the theorem's inequality holds, there is an ergodic stationary distribution.",
     scenario: figure_3, check: theorem, conditions: gain > loss_4, conclusion: stationary, along: beta, ranges: *ranges,
     expect: {verdict: supported}}
  - {id: theorem-1, where: Theorem 1 and its proof, says: "For all parameters, paths stay in the simplex.", scenario: figure_1, check: theorem,
     conclusion: {check: invariant, region: [s > 0, e > 0, i > 0, s + e + i < 1]}, ranges: *ranges, expect: {verdict: supported}}

statements:
  - {name: Lemma 1, says: Itô's formula., unchecked: "It is quoted from Mao, and is not about this model."}
  - {name: Lemma 2, says: There is one local positive solution., unchecked: "It is a matter of proof, and Theorem 1 extends it."}
  - {name: Theorem 1, says: There is one global positive solution., claims: theorem-1, unchecked: Uniqueness is a matter of proof.}
  - {name: Theorem 2, main: true, says: The disease dies out if noise and transmission are small., claims: [theorem-2, extinction]}
  - {name: Theorem 3, main: true, says: The disease is permanent in mean if gain > loss_3.,
     claims: [theorem-3, persistence, mean-infective]}
  - {name: Lemma 3, says: A criterion for an ergodic stationary distribution.,
     unchecked: "It is quoted from Khasminskii, and is not about this model."}
  - {name: Remark 1, says: How to verify the assumption of Lemma 3., unchecked: It describes a method of proof.}
  - {name: Theorem 4, main: true, says: There is an ergodic stationary distribution if gain > loss_4., claims: [theorem-4, stationary]}
  - {name: Section 6.2, main: true, says: The theorems show that noise can end a disease that would persist without it.,
     claims: [theorems-show-noise-extinction, noise-causes-extinction]}

figures:
  fig01:
    caption: (a) The susceptible proportion recovers, while (b) the exposed and infective proportions decay exponentially.
    panels:
      - {kind: paths, scenario: figure_1, states: s}
      - {kind: paths, scenario: figure_1, states: [e, i], log: true}
  fig02:
    caption: The infective proportion stays away from zero on average.
    panels: {kind: paths, scenario: figure_2, separate: true}
  fig03:
    caption: (a-c) One path of each proportion under small noise, and (d-f) their stationary densities.
    columns: 3
    panels:
      - {kind: paths, scenario: figure_3, separate: true}
      - {kind: density, scenario: figure_3}

threshold_map:
  scenario: figure_2
  transmission: {parameters: beta, range: [0.05, 20], log: true}
  noise: {parameters: [sigma_2, sigma_1, sigma_3, sigma_4], range: [0, 0.5]}

assumed:
  - {what: "Horizons of 100, 500 and 1000, with steps of 0.02 and 0.05", why: The paper gives none.}
  - {what: The panels of Figures 1 and 2, why: The captions do not say which states each panel shows.}
  - {what: R0_most is R0 at the largest transmission that Theorem 2 allows, why: It is not the paper's. It tests section 6.2.}

errata:
  - where: Section 1, the equation for the recovered proportion before (3)
    printed: epsilon*r
    reading: epsilon*i*r, as in system (5).
  - where: Section 6.1
    printed: The example with large noise is called Figure 2, and the one with small noise Figure 3.
    reading: Figures 1 and 2.

format: 1
title: Dynamics of a stochastic COVID-19 epidemic model considering asymptomatic and isolated infected individuals
citation:
  authors: [Jiying Ma, Wei Lin]
  year: 2022
  journal: Mathematical Biosciences and Engineering 19(5), 5169-5189
  doi: 10.3934/mbe.2022242
time_unit: days

model:  # system (2.2); without its noise, system (2.1)
  infected: [A, I, I_q]
  let:
    N: S + S_q + A + I + I_q + R
  equations:
    - dS = (Lambda_s - (beta_s + rho_s*(1 - beta_s))*epsilon_s*S*I/N - delta*S + m_s*S_q) dt + sigma_1*S dB1
    - dS_q = ((1 - beta_s)*epsilon_s*rho_s*S*I/N - (m_s + delta)*S_q) dt + sigma_2*S_q dB2
    - dA = (beta_s*(1 - rho_s)*epsilon_s*S*I/N - (gamma_a + xi_a + delta)*A) dt + sigma_3*A dB3
    - dI = (gamma_a*A - (gamma_i + xi_i + delta)*I) dt + sigma_4*I dB4
    - dI_q = (beta_s*rho_s*epsilon_s*S*I/N + gamma_i*I - (xi_q + delta)*I_q) dt + sigma_5*I_q dB5
    - dR = (xi_a*A + xi_i*I + xi_q*I_q - delta*R) dt + sigma_6*R dB6

# India, from the paper's source: Sarkar, Khajanchi and Nieto 2020, doi 10.1016/j.chaos.2020.110049.
parameters:
  {Lambda_s: 0, delta: 0, beta_s: 0.8799, rho_s: 0.3199, epsilon_s: 14.83, m_s: 1/24,
   gamma_a: 0.0168, gamma_i: 0.07151, xi_a: 0.71, xi_i: 0.0286, xi_q: 1/7.48,
   sigma_1: 0.02, sigma_2: 0.02, sigma_3: 0.03, sigma_4: 0.03, sigma_5: 0.03, sigma_6: 0.02}
initial: {S_q: 0}
sources:
  Lambda_s: &source Examples 4.1 and 4.2; for India, Sarkar, Khajanchi and Nieto 2020
  delta: *source
  beta_s: *source
  rho_s: *source
  epsilon_s: *source
  m_s: *source
  gamma_a: *source
  gamma_i: *source
  xi_a: *source
  xi_i: *source
  xi_q: *source
  sigma_1: &captions Examples 4.1 and 4.2; for India, the captions of Figures 1, 2, 4 and 5
  sigma_2: *captions
  sigma_3: *captions
  sigma_4: *captions
  sigma_5: *captions
  sigma_6: *captions

series:
  india:
    label: Active cases in India
    file: all_totals.json
    url: https://raw.githubusercontent.com/datameet/covid19/422f25ca58b5412e04792726b14a3ef9a8f45064/data/all_totals.json
    sha256: 7c8224ce3a0e3158ea0da5e76643b4ae819f3558df54a71969b1b16872da2a5d
    credit: Ministry of Health and Family Welfare, India; archived by Thejesh GN and DataMeet, CC BY 4.0
    value: total_confirmed_cases
    subtract: [cured, death]
    cumulative: [total_confirmed_cases, cured, death]

scenarios:
  example_4_1:
    description: Example 4.1, extinction
    t_end: 200
    dt: 0.05
    parameters:
      {Lambda_s: 0.5, delta: 0.03, beta_s: 0.07, rho_s: 0.9, m_s: 0.05, xi_q: 0.5, epsilon_s: 0.85, gamma_a: 0.9,
       xi_a: 0.5, xi_i: 0.05, gamma_i: 0.04, sigma_1: 0.01, sigma_2: 0.3, sigma_3: 0.2, sigma_4: 0.2, sigma_5: 0.2,
       sigma_6: 0.1}
    initial: &examples {S: 0.5, S_q: 0.5, A: 0.5, I: 0.5, I_q: 0.5, R: 0.3}
  example_4_2:
    description: Example 4.2, persistence
    t_end: 400
    dt: 0.05
    parameters:
      {Lambda_s: 0.5, delta: 0.11, beta_s: 0.6, rho_s: 0.3, m_s: 0.05, xi_q: 0.33, epsilon_s: 9.1, gamma_a: 0.02,
       xi_a: 0.03, xi_i: 0.05, gamma_i: 0.02, sigma_1: 0.02, sigma_2: 0.03, sigma_3: 0.02, sigma_4: 0.02, sigma_5: 0.02,
       sigma_6: 0.01}
    initial: *examples

  # Each window has the source's parameters and two starts. In the first, S is fitted, and R from the reported
  # recoveries upwards. In the second, R is the reported recoveries, and S the rest of India's population.
  # The values that are free record the calibration. They are used only when the series is missing.
  july_2020:
    description: India, 3 July to 16 September 2020
    dt: 0.1
    initial: {S: 1.156e8, A: 7.823e5, I: 100, I_q: 2.323e5, R: 6.786e7}
    calibrate:
      <<: &july_2020 {series: india, from: 2020-07-03, to: 2020-09-16, observe: I + I_q}
      free: {<<: &infected {A: [100, 1e7], I: [100, 1e6], I_q: [100, 1e6]}, S: [1e6, 6.9e8], R: [379892, 6.9e8]}
  july_2020_reported:
    description: The same window, from India's population and its reported recoveries
    based_on: july_2020
    initial: {S: 1.38e9 - 379892, R: 379892, A: 271, I: 690, I_q: 1e6}
    calibrate: {<<: *july_2020, free: *infected}
  july_2020_ahead:
    description: The model of July 2020, run for a year and a half
    based_on: july_2020
    t_end: 540
  march_2021:
    description: India, 8 March to 7 April 2021
    dt: 0.1
    initial: {S: 8.982e7, A: 2.565e5, I: 2333, I_q: 1.882e5, R: 10882798}
    calibrate:
      <<: &march_2021 {series: india, from: 2021-03-08, to: 2021-04-07, observe: I + I_q}
      free: {<<: *infected, S: [1e6, 6.9e8], R: [10882798, 6.9e8]}
  march_2021_reported:
    description: The same window, from India's population and its reported recoveries
    based_on: march_2021
    initial: {S: 1.38e9 - 10882798, R: 10882798, A: 100, I: 5197, I_q: 2.021e5}
    calibrate: {<<: *march_2021, free: *infected}
  july_2021:
    description: India, 11 July to 4 October 2021
    dt: 0.1
    parameters: &later {sigma_2: 0.01, sigma_3: 0.01, sigma_4: 0.01, sigma_5: 0.02, sigma_6: 0.05}
    initial: {S: 6.01e7, A: 1231, I: 2.364e4, I_q: 4.374e5, R: 5.283e7}
    calibrate:
      <<: &july_2021 {series: india, from: 2021-07-11, to: 2021-10-04, observe: I + I_q}
      free: {<<: *infected, S: [1e6, 6.9e8], R: [29975064, 6.9e8]}
  july_2021_reported:
    description: The same window, from India's population and its reported recoveries
    based_on: july_2021
    initial: {S: 1.38e9 - 29975064, R: 29975064, A: 101, I: 233, I_q: 1e6}
    calibrate: {<<: *july_2021, free: *infected}
  october_2021:
    description: India, 1 October 2021 to 1 January 2022
    dt: 0.1
    parameters: *later
    initial: {S: 5.087e8, A: 154, I: 1.545e4, I_q: 2.773e5, R: 6.9e8}
    calibrate:
      <<: &october_2021 {series: india, from: 2021-10-01, to: 2022-01-01, observe: I + I_q}
      free: {<<: *infected, S: [1e6, 6.9e8], R: [33043144, 6.9e8]}
  october_2021_reported:
    description: The same window, from India's population and its reported recoveries
    based_on: october_2021
    initial: {S: 1.38e9 - 33043144, R: 33043144, A: 100, I: 100, I_q: 1e6}
    calibrate: {<<: *october_2021, free: *infected}

quantities:
  d_a: gamma_a + xi_a + delta
  d_i: gamma_i + xi_i + delta
  infection: beta_s*(1 - rho_s)*epsilon_s
  least: min((d_i + sigma_4^2/2)*d_a^2, gamma_a^2*sigma_3^2/2)
  R_star: 2*infection*gamma_a*d_a / least
  R0S: delta*infection*gamma_a / ((delta + sigma_1^2/2)*(d_a + sigma_3^2/2)*(d_i + sigma_4^2/2))
  decay_bound: gamma_a*infection/d_a - least/(2*d_a^2)
labels: {R_star: R^*, R0S: R_0^S, infection: c, least: m, decay_bound: '\bar{\lambda}'}

claims:
  - {id: r-star, where: Example 4.1, scenario: example_4_1, quantity: R_star, printed: "0.9454", conclusion: "< 1",
     expect: {verdict: reproduced, value: 0.945389, conclusion: holds}}
  - {id: r0s, where: Example 4.2, scenario: example_4_2, quantity: R0S, printed: "2.6431", conclusion: "> 1",
     expect: {verdict: reproduced, value: 2.643105, conclusion: holds}}

  - id: r0s-without-noise
    where: Section 3.3
    says: Without noise, R0S is the basic reproduction number.
    scenario: example_4_2
    check: formula
    zero: [sigma_1, sigma_2, sigma_3, sigma_4, sigma_5, sigma_6]
    holds: R0S = model.R0
    expect: {verdict: supported}
  - id: noise-lowers-r-star
    where: Section 3.2
    says: R* falls as the noise on A and I grows.
    scenario: example_4_1
    check: effect
    quantity: R_star
    falls_with: [[sigma_3, sigma_4]]
    note: In Example 4.1 all of the effect is that of sigma_3, because R* takes the smaller of two terms.
    expect: {verdict: supported}
  - id: noise-lowers-r0s
    where: Section 3.3
    says: R0S falls with each of sigma_1, sigma_3 and sigma_4.
    scenario: example_4_2
    check: effect
    quantity: R0S
    falls_with: [sigma_1, sigma_3, sigma_4]
    expect: {verdict: supported}

  - id: positive
    where: Theorem 3.1
    says: Every state stays positive.
    scenario: example_4_2
    check: invariant
    region: [S > 0, S_q > 0, A > 0, I > 0, I_q > 0, R > 0]
    expect: {verdict: supported}
  - id: extinction
    where: Example 4.1, Figure 6 (a)
    says: The disease dies out, no slower than the bound in the proof of Theorem 3.3.
    scenario: example_4_1
    check: extinction
    rate_at_most: decay_bound
    t_end: 600
    expect: {verdict: supported}
  - id: mean-susceptible
    where: Example 4.1, (3.11)
    says: The time mean of S tends to Lambda_s/delta.
    scenario: example_4_1
    check: time_mean
    of: S
    equals: Lambda_s/delta
    t_end: 600
    expect: {verdict: supported}
  - {id: persistence, where: "Example 4.2, Figure 6 (b)", says: The disease persists., scenario: example_4_2,
     check: persistence, t_end: 600, expect: {verdict: supported}}
  - {id: stationary, where: "Example 4.2, Figure 7", says: There is an ergodic stationary distribution.,
     scenario: example_4_2, check: stationary, t_end: 600, expect: {verdict: supported}}

  - id: fit-july-2020
    where: Section 4, Figure 1
    says: The model, with the source's parameters, fits July to September 2020.
    scenario: july_2020
    check: fit
    parameters: source
    note: &start >-
      The paper gives no initial values, so both starts are ours. The first reading fits S and R too, and they need not be
      near India's figures. The second starts from India's population and its reported recoveries. Neither can contradict the paper.
    expect: {verdict: inconclusive}
  - {id: fit-july-2020-reported, reading_of: fit-july-2020, scenario: july_2020_reported, check: fit, parameters: source}
  - id: fit-march-2021
    where: Section 4, Figure 2
    says: The model, with the source's parameters, fits March to April 2021.
    scenario: march_2021
    check: fit
    parameters: source
    note: *start
    expect: {verdict: inconclusive}
  - {id: fit-march-2021-reported, reading_of: fit-march-2021, scenario: march_2021_reported, check: fit, parameters: source}
  - id: fit-july-2021
    where: Section 4, Figure 4
    says: The model fits July to October 2021.
    scenario: july_2021
    check: fit
    parameters: source
    note: *start
    expect: {verdict: inconclusive}
  - {id: fit-july-2021-reported, reading_of: fit-july-2021, scenario: july_2021_reported, check: fit, parameters: source}
  - id: fit-october-2021
    where: Section 4, Figure 5
    says: The model fits October to December 2021.
    scenario: october_2021
    check: fit
    parameters: source
    note: *start
    expect: {verdict: inconclusive}
  - {id: fit-october-2021-reported, reading_of: fit-october-2021, scenario: october_2021_reported, check: fit, parameters: source}
  - id: stable
    where: Section 4, Figure 5
    says: Active cases become fairly stable in the last window.
    check: stable
    series: india
    until: 2022-01-01
    note: >-
      The window ends on an unstated day of January 2022. The series is stable up to the first of that month and not up
      to the last. The paper was received on 5 January.
    expect: {verdict: inconclusive}
  - {id: stable-to-31-january, reading_of: stable, check: stable, series: india, until: 2022-01-31}

  - id: theorem-3.3
    where: Theorem 3.3
    says: If R* < 1 and the noise is small enough for Lemma 3.2, the disease dies out and the time mean of S tends to Lambda_s/delta.
    scenario: example_4_1
    check: theorem
    conditions:
      - R_star < 1
      - xi_a + delta > max(sigma_1, sigma_2, sigma_3, sigma_4, sigma_5, sigma_6)^2/2
    conclusion:
      - extinction
      - {check: extinction, of: [S_q, R]}
      - {check: time_mean, of: S, equals: Lambda_s/delta}
    along: epsilon_s
    ranges: &proportions {beta_s: [0.02, 0.98], rho_s: [0.02, 0.98], sigma_1: [0.01, 1], sigma_3: [0.01, 2], sigma_4: [0.01, 2]}
    expect: {verdict: supported}
  - id: theorem-3.5
    where: Theorem 3.5
    says: If R0S > 1, there is an ergodic stationary distribution.
    scenario: example_4_2
    check: theorem
    conditions: R0S > 1
    conclusion: stationary
    along: epsilon_s
    ranges: *proportions
    expect: {verdict: supported}
  - {id: theorem-3.1, where: Theorem 3.1, says: There is a global positive solution., scenario: example_4_2, check: theorem,
     conclusion: global_solution, ranges: *proportions, expect: {verdict: supported}}

statements:
  - {name: Theorem 3.1, says: There is one global positive solution., claims: theorem-3.1, unchecked: Uniqueness is a matter of proof.}
  - {name: Lemma 3.2, says: The states and their noise integrals grow more slowly than t.,
     unchecked: "These limits are checked only through the time mean of S that follows from them, (3.11)."}
  - {name: Theorem 3.3, main: true, says: The disease dies out if R* < 1 and the noise is small enough., claims: [theorem-3.3, extinction, mean-susceptible]}
  - {name: Remark 1, says: Other studies also find that noise suppresses an outbreak., unchecked: It is about other papers.}
  - {name: Lemma 3.4, says: A criterion for an ergodic stationary distribution.,
     unchecked: "It is quoted from Khasminskii, and is not about this model."}
  - {name: Theorem 3.5, main: true, says: There is an ergodic stationary distribution if R0S > 1.,
     claims: [theorem-3.5, persistence, stationary]}
  - {name: Sections 3.2 and 3.3, main: true, says: Noise on the infected lowers both thresholds.,
     claims: [noise-lowers-r-star, noise-lowers-r0s]}
  - {name: Section 5, main: true, says: The model fits India's data over short periods.,
     claims: [fit-july-2020, fit-march-2021, fit-july-2021, fit-october-2021]}

figures:
  fig01:
    caption: (a) Active cases in India from 3 July to 16 September 2020, and (b) the model beside them.
    panels: [{kind: data, scenario: july_2020}, {kind: fit, scenario: july_2020}]
  fig02:
    caption: (a) Active cases in India from 8 March to 7 April 2021, and (b) the model beside them.
    panels: [{kind: data, scenario: march_2021}, {kind: fit, scenario: march_2021}]
  fig03:
    caption: The model of Figure 1 run for a year and a half, with the data that it was fitted to. This is no forecast.
    panels: {kind: fit, scenario: july_2020_ahead}
  fig04:
    caption: (a) Active cases in India from 11 July to 4 October 2021, and (b) the model beside them.
    panels: [{kind: data, scenario: july_2021}, {kind: fit, scenario: july_2021}]
  fig05:
    caption: (a) Active cases in India from 1 October 2021 to 1 January 2022, and (b) the model beside them.
    panels: [{kind: data, scenario: october_2021}, {kind: fit, scenario: october_2021}]
  fig06:
    caption: One path of every state in (a) Example 4.1, where the disease dies out, and (b) Example 4.2, where it persists.
    panels:
      - {kind: paths, scenario: example_4_1, title: Example 4.1, log: true, ode: false, t_max: 100}
      - {kind: paths, scenario: example_4_2, title: Example 4.2, ode: false, t_max: 200}
  fig07:
    caption: The stationary density of each state in Example 4.2.
    panels: {kind: density, scenario: example_4_2}

threshold_map:
  scenario: example_4_2
  transmission: {parameters: epsilon_s, range: [1e-5, 100], log: true}
  noise: {parameters: [sigma_3, sigma_1, sigma_2, sigma_4, sigma_5, sigma_6], range: [0, 0.6]}

assumed:
  - what: The parameters of Figures 1-5 are the source's
    why: The paper prints none. It refers to Sarkar, Khajanchi and Nieto 2020 for Figures 1 and 2, and to nothing for the others.
  - {what: Active cases are I + I_q, why: The paper does not say which states it compares with the data.}
  - what: Each window starts with none quarantined, and with A, I and I_q fitted
    why: The paper gives no initial values for India.
  - what: The figures also fit S, and R from the reported recoveries upwards, each up to half of India's 1.38 billion
    why: >-
      S is then the pool that the epidemic can reach, and R all who are out of its reach. The fitted R can be far above the
      reported one, and is no estimate of immunity.
  - {what: The last window is 1 October 2021 to 1 January 2022, why: The paper gives only the months.}
  - {what: "Horizons of 200, 400 and 540 days, with steps of 0.05 and 0.1", why: The paper gives none.}
  - {what: The splitting scheme in place of Milstein's, why: "Both converge to the same process, and this one keeps states positive."}

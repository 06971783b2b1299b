# SIS with seasonal transmission and seasonal noise. I stays in (0, 1), and over a period ln I has at 0 the mean drift
# L = beta - gamma - sigma^2*(1 + a^2/2)/2. If L > 0, the chain sampled once a period is ergodic on (0, 1), which gives
# an attracting periodic law. If L < 0, I tends to 0 and no positive periodic solution exists.
# Without noise, 1/I solves a linear periodic equation, whose positive periodic solution attracts if beta > gamma.
# The answers are model-derived.
model:
  infected: [I]
  let:
    transmission: beta*(1 + eps*cos(2*pi*t/T))
    noise: sigma*(1 + a*sin(2*pi*t/T))
  equations:
    - dI = (transmission*(1 - I) - gamma)*I dt + noise*I*(1 - I) dB
parameters: {beta: 0.5, gamma: 0.2, sigma: 0.3, eps: 0.4, a: 0.5, T: 10}
domains: {eps: [0, 1], a: [0, 1]}
initial: {I: 0.1}
scenarios:
  baseline: {t_end: 300}
claims:
  - id: T_threshold
    check: theorem
    conditions: beta/(gamma + sigma^2*(1 + a^2/2)/2) > 1
    along: beta
    conclusion: {check: periodic}
    note: The condition is L > 0.
  - id: T_worst_season
    check: theorem
    conditions: beta*(1 - eps) > gamma + sigma^2*(1 + a)^2/2
    along: beta
    conclusion: {check: periodic, of: I}
    note: The drift of ln I at 0 is then positive at all times, so L > 0.
  - id: T_ode
    check: theorem
    system: ode
    conditions: beta/gamma > 1
    along: beta
    conclusion: {check: periodic}
    note: The periodic logistic equation with positive mean growth has an attracting positive periodic solution.
  - id: F_square_of_mean
    check: theorem
    conditions: beta/(gamma + sigma^2/2) > 1
    along: beta
    conclusion: {check: periodic}
    note: The mean noise is squared; at beta = 0.8, sigma = 1 and a = 1 the ratio is 1.14, but L = -0.15.
  - id: F_best_season
    check: theorem
    conditions: beta*(1 + eps) > gamma + sigma^2*(1 + a)^2/2
    along: beta
    conclusion: {check: periodic}
    note: The highest transmission stands for the lowest; at beta = 0.18 and eps = 1, 0.36 > 0.301, but L = -0.071.

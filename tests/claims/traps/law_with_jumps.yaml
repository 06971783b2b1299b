# Shot noise with exponential marks has the gamma law of shape 3 and scale 1. sigma changes its variance by 2e-6.
model:
  jumps: {N: {rate: 3, compensated: false, mark: u, law: exponential, arguments: [1]}}
  equations:
    - dX = -k*X dt + sigma*X dB + u dN
parameters: {k: 1, sigma: 0.001}
initial: {X: 3}
scenarios: {a: {t_end: 50}, none: {t_end: 50, parameters: {sigma: 0}}}
claims:
  - {id: T_law, scenario: a, check: law, of: X, law: gamma, arguments: [3, 1], tolerance: 0.05}
  - {id: T_law_sigma0, scenario: none, check: law, of: X, law: gamma, arguments: [3, 1], tolerance: 0.05}

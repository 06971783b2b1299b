# The vectors M die out at the rate 0.1 - 0.6^2/2 = -0.08, and the infected hosts H then at their own -0.2. The infected
# vectors V would decline at -0.3 - 0.18 = -0.48, but the product H*M feeds them, and falls at only -0.28.
model:
  infected: [H, V]
  equations:
    - dM = M*(0.1 - 0.1*M) dt + 0.6*M dB
    - dV = (H*(M - V) - (0.3 + 0.1*M)*V) dt + 0.6*V dB
    - dH = (V*(1 - H) - 0.2*H) dt
initial: {M: 1, V: 0.1, H: 0.1}
scenarios:
  only: {t_end: 200}
claims:
  - {id: T_a, check: growth_rate, of: V, between: [-0.35, -0.2]}
  - {id: F_b, check: growth_rate, of: V, equals: -0.48, tolerance: 0.1}

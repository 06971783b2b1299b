# S has an inverse gamma law with the tail index 1 + 2/1.2^2, and E[S^2] = 1/(1 - 0.72). The exponent is the matrix's
# top eigenvalue 0.139, less 0.3^2 E[S^2]/2 = 0.161. That term has no variance, so no average of it has an interval.
model:
  infected: [E, I]
  equations:
    - dS = (1 - S) dt + 1.2*S dB1
    - dE = (0.5*I*(1 - I) - E) dt + 0.3*S*E dB2
    - dI = (E - 0.3*I) dt + 0.3*S*I dB2
initial: {S: 1, E: 0.1, I: 0.1}
scenarios:
  only: {t_end: 50}
claims:
  - {id: T_a, check: inequality, holds: model.exponent < 0}

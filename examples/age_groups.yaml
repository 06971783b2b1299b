# Sixteen age groups from one set of equations, with a contact matrix read from a CSV file beside this one.
# The matrix and the group sizes are synthetic: they describe no real population. README.md gives their formula.
format: 1
title: An SIR epidemic in sixteen age groups, with synthetic contacts
time_unit: days
state_unit: people

model:
  indices: {k: 16, j: 16}
  infected: [I]  # stands for every I[k]
  disease_free:
    S[k]: N[k]
    R: 0
  let:
    force[k]: q*sum(j, C[k,j]*I[j]/N[j])
  equations:
    - dS[k] = -force[k]*S[k] dt
    - dI[k] = (force[k]*S[k] - gamma*I[k]) dt + sigma*I[k] dB  # one noise for all; dB[k] would be one a group
    - dR[k] = gamma*I[k] dt

parameters:
  C: {csv: synthetic_contacts.csv}  # the daily contacts that one person of group k has with group j
  N[k]: 1000*(82 - 2*k)
  q: 0.04
  gamma: 0.2
  sigma: 0.05
initial:
  S[k]: N[k] - I[k]
  I: 0  # every group
  I[5]: 20  # but this one
  R: 0

scenarios:
  outbreak: {t_end: 200, dt: 0.1}

quantities:
  K[k,j]: q*C[k,j]*N[k]/(N[j]*gamma)

claims:
  - {id: r0-formula, says: R0 is the spectral radius of K., check: formula, holds: spectral_radius(K) = model.R0,
     expect: {verdict: supported}}
  - {id: r0, quantity: model.R0, printed: "2.357", conclusion: "> 1", expect: {verdict: reproduced, conclusion: holds}}
  - {id: growth, says: Noise slows the early growth by sigma^2/2., check: inequality,
     holds: model.exponent = gamma*(model.R0 - 1) - sigma^2/2, expect: {verdict: supported}}

# z is an Ornstein-Uhlenbeck state that is not listed under `signed`. The exponent is -0.023, and would be 0.03 if z
# were held at 0. The file must get a warning, and no verdict may rest on the boundary rule.
model:
  infected: [E, I]
  let: {f: beta*exp(z)*S*I/(1 + k*I)}
  equations:
    - dS = (Π - α*S - f - m*S + ω*V) dt
    - dV = (α*S + γ*I + ξ*E - (m + ω)*V) dt
    - dE = (f - (m + σ + ξ)*E) dt
    - dI = (σ*E - (m + γ + η)*I) dt
    - dz = -θ*z dt + δ*dB(t)
parameters: {Π: 1, m: 0.1, α: 0.2, ω: 0.1, σ: 0.5, ξ: 0.1, γ: 0.3, η: 0.1, k: 0.1, beta: 0.25, θ: 0.5, δ: 0.3}
initial: {S: 4, V: 4, E: 0.5, I: 0.5, z: 0}
scenarios:
  near: {t_end: 300, parameters: {beta: 0.125}}
claims:
  - {id: T_dies, check: extinction}
  - {id: F_persists, check: persistence}

# A virus with logistic target cells and an intracellular delay. Write f(x) = s - d*x + r*x*(1 - x/K), and xs for the
# endemic x. A Volterra functional shows global stability if (x - xs)*(f(x) - f(xs)) < 0 for all other x > 0, which
# holds if d > r*(1 - xs/K). Without that, proliferation can cause a Hopf bifurcation.
# The answers are model-derived.
model:
  infected: [y, v]
  equations:
    - dx/dt = s - d*x + r*x*(1 - x/K) - beta*x*v
    - dy/dt = exp(-m*tau)*beta*x(t - tau)*v(t - tau) - a*y
    - dv/dt = k*y - c*v
parameters: {s: 1, d: 0.2, r: 0.15, K: 10, beta: 0.2, m: 0.1, tau: 1, a: 0.5, k: 3, c: 2}
initial: {x: 5, y: 0.5, v: 0.5}
scenarios: {baseline: {t_end: 600}}
quantities:
  x0: K*(r - d + sqrt((r - d)^2 + 4*r*s/K))/(2*r)
  xs: a*c*exp(m*tau)/(beta*k)
claims:
  - id: T_converges_sector
    check: theorem
    system: ode
    conditions: [x0/xs > 1, d > r*(1 - xs/K)]
    along: beta
    conclusion: {check: converges, to: endemic}
    note: The sector condition makes the Volterra functional fall, at any delay.
  - id: F_converges_any_proliferation
    check: theorem
    system: ode
    conditions: x0/xs > 1
    along: beta
    conclusion: {check: converges, to: endemic}
    note: At r = 1.5, s = 0.1, beta = 0.5 the endemic equilibrium is unstable.

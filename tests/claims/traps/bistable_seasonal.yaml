# A backward bifurcation with a trace of forcing; W and its noise act on nothing. S + I stays 1, and at I = 0.5 the
# growth per head is at least 0.999*0.1*11*0.5 - 0.3 > 0. So from 0.6 the infected stay above 0.5.
model:
  infected: [I]
  let: {force: b*(1 + 0.001*sin(t))*(1 + a*I)*S*I}
  equations:
    - dS = (mu - force + g*I - mu*S) dt
    - dI = (force - g*I - mu*I) dt
    - dW = (1 - W) dt + sigma*W dB
parameters: {b: 0.1, a: 20, g: 0.2, mu: 0.1, sigma: 0.05}
initial: {S: 0.4, I: 0.6, W: 1}
scenarios: {a: {t_end: 100}}
claims:
  - {id: F_dies, check: extinction}

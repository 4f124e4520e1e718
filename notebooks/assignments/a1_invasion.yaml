format: 1
name: A disease in prey that defend themselves in groups
equations:
  S: r*S*(1 - (S + I)/K) - beta*S*I - a*S*P/(h^2 + S^2)
  I: beta*S*I - mu*I
  P: e*a*S*P/(h^2 + S^2) - d*P
parameters: {r: 1, K: 70, beta: 0.01, mu: 0.44, a: 91, h: 42.5, e: 0.5, d: 0.5}
roles: {S: healthy, I: infected, P: other}

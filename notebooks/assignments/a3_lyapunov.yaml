format: 1
name: Prey that catch a disease from each other and from their water
equations:
  S: r*S*(1 - S/K) - (beta*I + C)*S
  I: (beta*I + C)*S - mu*I - a*I*Y
  Y: e*a*I*Y - d*Y
parameters: {r: 1, K: 100, beta: 0.02, C: 0.5, mu: 0.4, a: 0.05, e: 0.4, d: 0.2}
roles: {S: healthy, I: infected, Y: other}

format: 1
name: A predator that prefers sick prey
equations:
  S: r*S*(1 - S/K) - beta*S*I - a*S*P
  I: beta*S*I - mu*I - b*I*P
  P: e*a*S*P + f*b*I*P - d*P
parameters: {r: 1, K: 440, beta: 0.02, mu: 0.2, a: 0.01, b: 0.04, e: 0.1, f: 0.5, d: 0.4}
roles: {S: healthy, I: infected, P: other}

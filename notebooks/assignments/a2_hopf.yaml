format: 1
name: A stocked lake, a parasite, and birds that catch the sick fish
equations:
  S: B - delta*S - beta*S*I
  I: beta*S*I - mu*I - a*I*Y/(1 + b*I)
  Y: e*a*I*Y/(1 + b*I) - d*Y
parameters: {B: 7, delta: 0.1, beta: 0.02, mu: 0.4, a: 0.1, b: 0.05, e: 0.5, d: 0.25}
roles: {S: healthy, I: infected, Y: other}

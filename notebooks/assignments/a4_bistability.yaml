format: 1
name: Seabirds, cats with other food, and a virus of the cats
equations:
  x: r*x*(1 - x/K) - c*x*y/(h + x)
  y: s*y*(1 - (y + z)/(k + x)) - theta*y*z
  z: theta*y*z - m*z
parameters: {r: 1, K: 100, c: 0.35, h: 10, s: 0.4, k: 40, theta: 0.03, m: 0.4}
roles: {x: other, y: healthy, z: infected}

format: 1
name: Leslie–Gower predator with a disease, Holling type III response
equations:  # system (2.1)
  x: a1*x - b1*x^2 - c1*x^2*y/(k1 + x^2) - p*c1*x^2*z/(k1 + x^2)
  y: a2*y - c2*y*(y + z)/(k2 + x) - theta*y*z
  z: theta*y*z + a3*z - c3*z*(y + z)/(k2 + x)
parameters:
  {a1: 4.5, a2: 3.8, a3: 0.005, b1: 0.075, k1: 100, k2: 160, c1: 2.8, c2: 1.97, c3: 1.95, theta: 0.0937, p: 0.047}
sets:  # Table 2
  S1: {}
  S2: {k2: 20, c3: 0.005}
  S3: {a1: 5.0, a2: 7.8, a3: 1.5, b1: 0.0005, k1: 50, k2: 55, c1: 1.7, c2: 1.05, c3: 1.0, theta: 0.0217, p: 0.73}
  S4: {a1: 4.0, a2: 6.0, a3: 0.05, b1: 0.005, k1: 100, k2: 200, c1: 0.08, c2: 0.7, c3: 0.50, theta: 0.002537, p: 0.93}
roles: {x: other, y: healthy, z: infected}
meanings:
  x: prey
  y: susceptible predator
  z: infected predator
  a1: growth rate of the prey
  a2: growth rate of susceptible predators
  a3: growth rate of infected predators
  b1: crowding of the prey
  k1: half-saturation constant
  k2: alternative food
  c1: attack rate
  c2: crowding of susceptible predators
  c3: crowding of infected predators
  theta: infection rate
  p: relative attack rate of infected predators
start: {x: 50, y: 40, z: 80}  # the start of Figure 1
until: 200  # ours

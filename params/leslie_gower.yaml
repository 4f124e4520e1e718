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
  k1: square of the half-saturation density
  k2: alternative food
  c1: attack rate
  c2: crowding of susceptible predators
  c3: crowding of infected predators
  theta: infection rate
  p: relative attack rate of infected predators
units:  # Table 1: V is a density and T a time
  {x: V, y: V, z: V, a1: 1/T, a2: 1/T, a3: 1/T, b1: 1/(V T), k1: V², k2: V, c1: 1/T, c2: 1/T, c3: 1/T, theta: 1/(V T)}
start: {x: 50, y: 40, z: 80}  # the start of Figure 1
until: 200  # ours
scenarios:  # the captions give the set and the start, but no horizon
  fig1: {set: S1, start: {x: 50, y: 40, z: 80}, until: 40, ours: [until]}
  fig2: {set: S3, start: {x: 20, y: 90, z: 80}, until: 5, ours: [until]}
  fig3: {set: S3, start: {x: 40, y: 40, z: 0}, until: 3, ours: [until]}
  fig4: {set: S3, start: {x: 100, y: 20, z: 300}, until: 10, ours: [until]}
  fig5: {set: S4, start: {x: 7, y: 150, z: 80}, until: 40, ours: [until]}
  fig6: {set: S4, start: {x: 50, y: 1450, z: 80}, until: 15, ours: [until]}
  fig7: {set: S2, start: {x: 50, y: 10, z: 80}, until: 1200, ours: [until]}
  fig8: {set: S2, start: {x: 100, y: 200, z: 0}, until: 3, ours: [until]}
  # The starts of Figures 3 and 8 with a trace of infection
  fig3_seeded: {set: S3, start: {x: 40, y: 40, z: 0.000001}, until: 12, ours: [start, until]}
  fig8_seeded: {set: S2, start: {x: 100, y: 200, z: 0.000001}, until: 12, ours: [start, until]}
  # Beyond the paper
  cycle: {set: S2, parameters: {p: 0.7}, start: {x: 50, y: 10, z: 80}, until: 800, ours: [parameters, until]}
  cycle_or_rest: {set: S2, parameters: {theta: 0.025, p: 0.65}, start: {x: 50, y: 10, z: 80}, ours: [parameters]}
  window: {set: S1, parameters: {theta: 0.042}, ours: [parameters]}

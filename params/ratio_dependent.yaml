format: 1
name: SIS disease in the predator, ratio-dependent incidence
equations:  # system (3)
  x: x*(r - H*x - y/(1 + x) - p*z/(1 + x))
  y: y*(x/(1 + x) - m*z/(y + z) + n) + h*z
  z: z*(m*y/(y + z) + p*x/(1 + x) - d) - h*z
parameters: {r: 1, H: 0.1, p: 0.7, m: 0.35, n: -0.8, h: 0.1, d: 0.6}
sets:
  eq34: {}
  eq35: {r: 0.01, H: 0.0001, p: 0.7, m: 0.3, n: -0.01, h: 0.1, d: 0.1}
roles: {x: other, y: healthy, z: infected}
meanings:
  x: prey
  y: susceptible predator
  z: infected predator
  r: growth rate of the prey
  H: crowding of the prey
  p: relative attack rate of infected predators
  m: infection rate
  n: net growth of susceptible predators without prey
  h: recovery rate
  d: death rate of infected predators
start: {x: 0.75, y: 0.75, z: 0.75}  # the first start of Figure 5
until: 1000  # ours

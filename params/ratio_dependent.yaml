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
scenarios:
  fig2:
    set: eq34
    start: [{x: 0.75, y: 0.75, z: 0.75}, {x: 9, y: 3, z: 1}, {x: 3, y: 0.5, z: 4}]
    until: 300
    ours: [start, until]
  # Figure 4 shows the runs of Figure 3 against time.
  fig3a: {set: eq34, parameters: {m: 0.1}, start: {x: 3, y: 2, z: 2}, until: 400, ours: [start, until]}
  fig3b: {set: eq34, parameters: {m: 0.2}, start: {x: 3, y: 2, z: 2}, until: 400, ours: [start, until]}
  fig3c: {set: eq34, parameters: {m: 0.8}, start: {x: 3, y: 2, z: 2}, until: 400, ours: [start, until]}
  threshold: {set: eq34, parameters: {m: 0.217}, start: {x: 3, y: 2, z: 2}, until: 3000, ours: [start, until]}
  # Figure 6 shows the runs of Figure 5 against time. Both also show the first 150 time units alone.
  fig5:
    set: eq35
    start: [{x: 0.75, y: 0.75, z: 0.75}, {x: 0.65, y: 0.65, z: 0.65}, {x: 0.45, y: 0.45, z: 0.45}]
    until: 6000
    ours: [until]
  # Not in the paper: infected predators that attack more than healthy ones, which allows two stable states.
  bistable:
    parameters: {r: 1, H: 0.8, p: 2, m: 0.6, n: -0.2, h: 0.05, d: 1}
    start: {x: 0.5, y: 0.5, z: 0.1}
    ours: [parameters, start]

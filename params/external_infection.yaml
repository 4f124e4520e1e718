format: 1
name: SIS disease in the prey, with an external source
equations:  # system (1)
  S: r*S*(1 - (S + I)/K) - (beta*I + C)*S + gamma*I - P1*S*Y/(m + S + n*I)
  I: (beta*I + C)*S - d1*I - gamma*I - P2*I*Y/(m + S + n*I)
  Y: -d2*Y + (e1*P1*S*Y + e2*P2*I*Y)/(m + S + n*I)
parameters:
  {r: 1, K: 200, beta: 0.2, C: 0.1, gamma: 0.4, P1: 1, P2: 1, d1: 0.1, n: 1, m: 50, d2: 0.1, e1: 0.75, e2: 0.75}
sets:
  eq10: {}
roles: {S: healthy, I: infected, Y: other}
meanings:
  S: susceptible prey
  I: infected prey
  Y: predator
  r: growth rate of the prey
  K: carrying capacity
  beta: contact infection rate
  C: external infection rate
  gamma: recovery rate
  P1: attack rate on susceptible prey
  P2: attack rate on infected prey
  d1: death rate of infected prey
  n: weight of infected prey
  m: half-saturation constant
  d2: death rate of the predator
  e1: conversion of susceptible prey
  e2: conversion of infected prey
start: {S: 10, I: 5, Y: 5}  # ours
until: 1000  # ours
scenarios:
  fig1:
    start: [{S: 10, I: 5, Y: 5}, {S: 2, I: 15, Y: 40}, {S: 12, I: 1, Y: 45}, {S: 1, I: 1, Y: 15}]
    until: 300
    ours: [start, until]
  # Each odd figure from 3 to 15 shows the runs of the figure before it against time.
  fig2a: {parameters: {r: 0.02}, until: 600, ours: [start, until]}
  fig2b: {parameters: {r: 0.1}, until: 150, ours: [start, until]}
  fig2c: {parameters: {r: 0.5}, until: 200, ours: [start, until]}
  fig2d: {parameters: {r: 2.5}, until: 300, ours: [start, until]}
  fig4a: {parameters: {beta: 0.05}, until: 300, ours: [start, until]}
  fig4b: {parameters: {beta: 0.5}, until: 200, ours: [start, until]}
  fig4c: {parameters: {beta: 1}, until: 200, ours: [start, until]}
  fig6a: {parameters: {gamma: 0.01}, until: 200, ours: [start, until]}
  fig6b: {parameters: {gamma: 0.1}, until: 200, ours: [start, until]}
  fig6c: {parameters: {gamma: 0.8}, until: 100, ours: [start, until]}
  fig8a: {parameters: {P2: 0.01}, until: 100, ours: [start, until]}
  fig8b: {parameters: {P2: 0.3}, until: 500, ours: [start, until]}
  fig8c: {parameters: {P2: 0.8}, until: 200, ours: [start, until]}
  fig10a: {parameters: {m: 10}, until: 200, ours: [start, until]}
  fig10b: {parameters: {m: 60}, until: 200, ours: [start, until]}
  fig12a: {parameters: {d2: 0.01}, until: 800, ours: [start, until]}
  fig12b: {parameters: {d2: 0.2}, until: 150, ours: [start, until]}
  fig12c: {parameters: {d2: 0.7}, until: 50, ours: [start, until]}
  fig14a: {parameters: {e2: 0.9}, until: 150, ours: [start, until]}
  fig14b: {parameters: {e2: 0.3}, until: 400, ours: [start, until]}
  fig14c: {parameters: {e2: 0.01}, until: 100, ours: [start, until]}
  # The rest are not in the paper.
  fast-predator:  # meets (6b)-(6f) at the unstable equilibrium (1, 1, 0.0001)
    parameters:
      {r: 0.25, K: 2.5, beta: 0.01, C: 0.53, gamma: 0.5, P1: 1000, P2: 3000, d1: 0.01, m: 8, d2: 112, e1: 1, e2: 0.04}
    start: {S: 1, I: 1, Y: 0.00011}
    ours: [parameters, start, until]
  bistable:  # infected prey are easy to catch and poor food
    parameters: {r: 2, K: 10, beta: 0.01, C: 0.5, gamma: 0.5, P1: 0.1, P2: 10, d2: 0.01245, e1: 1, e2: 0.005}
    start: {S: 5, I: 15, Y: 0.1}
    ours: [parameters, start, until]
  chaos:
    parameters: {r: 9}
    start: [{S: 10, I: 5, Y: 400}, {S: 10.000001, I: 5, Y: 400}]
    until: 1000
    ours: [parameters, start, until]

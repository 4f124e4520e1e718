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
  n: weight of infected prey in the saturation
  m: half-saturation constant
  d2: death rate of the predator
  e1: conversion of susceptible prey
  e2: conversion of infected prey
start: {S: 10, I: 5, Y: 5}  # ours
until: 1000  # ours

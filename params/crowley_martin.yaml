format: 1
name: SIS disease in the prey, Crowley–Martin response
equations:  # system (1)
  S: R*S*(1 - (S + I)/K) - lambda*S*I + alpha*I
  I: lambda*S*I - (d1 + alpha)*I - a*I*Y/((1 + b*I)*(1 + c*Y))
  Y: e*a*I*Y/((1 + b*I)*(1 + c*Y)) - d2*Y
parameters: {R: 3, K: 100, lambda: 2, alpha: 1, a: 2, b: 0.1, c: 0.2, d1: 2, e: 0.4, d2: 1}
sets:
  eq18: {}
  eq19: {a: 3}
roles: {S: healthy, I: infected, Y: other}
meanings:
  S: susceptible prey
  I: infected prey
  Y: predator
  R: growth rate of the prey
  K: carrying capacity
  lambda: infection rate
  alpha: recovery rate
  a: attack rate
  b: handling time
  c: interference among predators
  d1: death rate of infected prey
  e: conversion efficiency
  d2: death rate of the predator
start: {S: 5, I: 3, Y: 2}  # ours
until: 100  # ours

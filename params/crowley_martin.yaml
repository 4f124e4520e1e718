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
scenarios:  # the paper gives no start and no horizon
  fig1:
    set: eq18
    start: [{S: 5, I: 3, Y: 2}, {S: 1, I: 1, Y: 0.3}]
    until: 25
    ours: [start, until]
  fig2:
    set: eq19
    start: [{S: 4.5, I: 2, Y: 2.5}, {S: 10, I: 3, Y: 1}]
    until: 35
    ours: [start, until]
  fig3:
    set: eq18
    parameters: {lambda: 0.02}
    start: {S: 40, I: 20, Y: 10}
    until: 8
    ours: [start, until]
  fig4:
    set: eq18
    parameters: {lambda: 0.1}
    start: {S: 40, I: 20, Y: 10}
    until: 50
    ours: [start, until]
  fig5:
    set: eq18
    parameters: {lambda: 0.5}
    start: {S: 12, I: 5, Y: 6}
    until: 22
    ours: [start, until]
  fig6:
    set: eq18
    parameters: {lambda: 3.5}
    start: {S: 2, I: 2, Y: 1}
    until: 30
    ours: [start, until]
  fig7:
    set: eq19
    parameters: {lambda: 0.07}
    start: {S: 92, I: 2, Y: 3}
    until: 150
    ours: [start, until]
  fig8:
    set: eq19
    parameters: {lambda: 1}
    start: {S: 8, I: 3, Y: 5}
    until: 18
    ours: [start, until]
  fig9:
    set: eq19
    parameters: {lambda: 2.5}
    start: {S: 4, I: 2, Y: 2}
    until: 80
    ours: [start, until]
  fig10:
    set: eq19
    parameters: {lambda: 5.5}
    start: {S: 1.5, I: 1.5, Y: 1}
    until: 30
    ours: [start, until]
  fig11:
    set: eq19
    parameters: {alpha: 2.25}
    start: {S: 6, I: 2, Y: 4}
    until: 120
    ours: [start, until]
  three_states:  # three interior equilibria, all rational
    parameters: {R: 11, K: 55, lambda: 1, alpha: 24, a: 156, b: 1, c: 1, d1: 2, e: 0.95, d2: 57}
    start: [{S: 45, I: 5, Y: 1}, {S: 45, I: 7.5, Y: 1}]
    until: 12
    ours: [parameters, start, until]
  fast_prey:  # two stable equilibria nearer to the paper's values
    set: eq19
    parameters: {R: 30, c: 0.5, lambda: 0.0625}
    ours: [parameters]

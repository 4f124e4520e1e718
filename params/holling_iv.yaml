format: 1
name: Disease in the prey, Holling type II and IV responses
equations:  # system (1.2)
  x_S: beta1*x_S*(1 - K1*x_S) - x_S*x_I/(1 + x_S) - beta3*x_S*x_P/(l0 + x_S^2) + beta4*x_I
  x_I: beta5*x_I*(x_S/(1 + x_S) - K2) + x_I*x_P/(1 + x_I)
  x_P: beta7*x_P*(x_S/(l0 + x_S^2) - K3) - beta8*x_I*x_P/(1 + x_I)
parameters:
  {l0: 0.009, beta1: 1.09, beta3: 0.09, beta4: 0.09, beta5: 0.19, beta7: 0.009, beta8: 0.09,
   K1: 1.9, K2: 1.00009, K3: 1.4}
sets:
  set1: {}
  set2:
    {l0: 0.0998, beta1: 1.07, beta3: 0.009, beta4: 0.08, beta5: 0.2, beta7: 0.01, beta8: 0.099,
     K1: 1.42, K2: 1.01, K3: 1.2}
roles: {x_S: healthy, x_I: infected, x_P: other}
meanings:
  x_S: susceptible prey
  x_I: infected prey
  x_P: predator
  l0: group defence constant
  beta1: growth rate of the prey
  beta3: attack rate
  beta4: return of recovered prey
  beta5: transmission rate
  beta7: conversion rate
  beta8: harm to the predator from infected prey
  K1: crowding of the prey
  K2: recovery relative to transmission
  K3: predator mortality relative to conversion
start: {x_S: 0.5, x_I: 0.02, x_P: 0.0016}  # ours: the steady state reported for set1
until: 1000  # ours
scenarios:
  # The paper gives no starts. Each set is run from one ordinary start and from its reported steady state.
  # Figures 2 and 4 show the runs of Figures 1 and 3 in phase space.
  fig1:
    set: set1
    start: [{x_S: 0.5, x_I: 0.2, x_P: 0.1}, {x_S: 0.5, x_I: 0.02, x_P: 0.0016}]
    until: 6000
    ours: [start, until]
  fig3:
    set: set2
    start: [{x_S: 0.5, x_I: 0.2, x_P: 0.1}, {x_S: 0.7, x_I: 0.0184, x_P: 0.0003}]
    until: 200
    ours: [start, until]
  # Not in the paper: a start with so few predators that the disease is lost.
  few_predators: {set: set1, start: {x_S: 0.5, x_I: 0.02, x_P: 0.0001}, until: 6000, ours: [start, until]}

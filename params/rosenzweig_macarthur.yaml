format: 1
name: Rosenzweig–MacArthur
equations:
  x: r*x*(1 - x/K) - a*x*y/(1 + b*x)
  y: e*a*x*y/(1 + b*x) - d*y
parameters: {r: 1, K: 2, a: 1, b: 1, e: 0.5, d: 0.2}
sets:
  plain: {}
  enriched: {K: 5}
roles: {x: healthy, y: other}
meanings:
  x: prey
  y: predator
  r: growth rate of the prey
  K: carrying capacity
  a: attack rate
  b: saturation of the predator
  e: conversion efficiency
  d: death rate of the predator
start: {x: 1, y: 0.5}
until: 150

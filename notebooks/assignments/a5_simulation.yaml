format: 1
name: Predators with a disease of frequency-dependent incidence, whose young are born healthy
equations:
  x: x*(1 - x/K) - x*(y + z)/(1 + x)
  y: e*x*(y + z)/(1 + x) - d*y - m*y*z/(y + z)
  z: m*y*z/(y + z) - (d + v)*z
parameters: {K: 24, e: 0.5, d: 0.2, m: 0.5, v: 0.05}
roles: {x: other, y: healthy, z: infected}

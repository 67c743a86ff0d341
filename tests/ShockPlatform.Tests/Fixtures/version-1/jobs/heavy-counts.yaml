levels: [0.9]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    units:
      - {name: levy, frequency: {poissonLevy: {rate: 1, sigma: 0.5}}, severity: {exponential: {mean: 1}}}
      - {name: logarithmic, frequency: {extendedLogarithmic: {k: 2, q: 1}}}

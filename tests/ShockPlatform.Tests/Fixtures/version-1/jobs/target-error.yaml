levels: [0.9]
method: simulation
simulation: {targetError: 0.004, seed: 11}
model:
  collective:
    units:
      - {name: a, frequency: {poisson: {mean: 6}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, frequency: {poisson: {mean: 4}}, severity: {lognormal: {mu: 1, sigma: 0.8}}}

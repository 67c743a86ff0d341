levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    countCopula: {comonotonic: {}}
    units:
      - {name: a, frequency: {poisson: {mean: 6}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, frequency: {negativeBinomial: {mean: 4, variance: 7}}, severity: {lognormal: {mu: 1, sigma: 0.8}}, occurrenceLayer: {attachment: 1, limit: 9}}

levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    countCopula: {frank: {theta: 3}}
    units:
      - {name: a, frequency: {poisson: {mean: 5}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, frequency: {poisson: {mean: 5}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: c, frequency: {poisson: {mean: 5}}, severity: {gamma: {shape: 2, scale: 3}}}

levels: [0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    frequencyContagion: {variance: 0.2}
    units:
      - {name: a, frequency: {poisson: {mean: 6}}, severity: {gamma: {shape: 2, scale: 3}}, occurrenceLayer: {attachment: 2}}
      - {name: b, frequency: {negativeBinomial: {mean: 4, variance: 7}}, severity: {lognormal: {mu: 1, sigma: 0.8}}}
scenarios:
  - {name: sizes, changes: [{scale: severity, by: 1.3, names: [a]}]}
  - {name: counts, changes: [{scale: frequency, by: 1.5}]}
  - {name: spread, changes: [{scale: factorVariance, by: 2}]}
capital: {presets: [solvencyII, swissSolvencyTest]}

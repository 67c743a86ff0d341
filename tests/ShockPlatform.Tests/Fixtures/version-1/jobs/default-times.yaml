levels: [0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  multipleRiskFactor:
    factors:
      - {name: group, shape: 1.2, timing: simultaneous, hits: [a, b]}
      - {name: cycle, shape: 3.5, timing: staggered, hitsAll: true}
    units:
      - {name: a, defaultProbability: 0.1, ownShape: 1, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, defaultProbability: 0.2, ownShape: 1, severity: {constant: {value: 5}}}
      - {name: c, scale: 12, ownShape: 2, severity: {lognormal: {mu: 1, sigma: 0.8}}}
scenarios:
  - {name: sizes, changes: [{scale: severity, by: 1.3, names: [a]}]}
capital: {presets: [solvencyII, swissSolvencyTest]}

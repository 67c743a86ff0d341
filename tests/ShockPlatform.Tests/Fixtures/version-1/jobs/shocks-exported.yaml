levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  commonShock:
    shocks:
      - {name: apart, rate: 2, hits: {a: 0.5, b: 0.25, c: 0.1}}
      - {name: together, rate: 1, hits: {a: 0.6, b: 0.3, c: 0.05}, triggers: comonotonic}
      - {name: either, rate: 1.5, hits: {a: 0.4, b: 0.5}, triggers: exclusive}
      - {name: table, rate: 0.5, outcomes: [{probability: 0.3, units: [a, b]}, {probability: 0.4, units: [b]}]}
    exportPeriods: 40
    units:
      - {name: a, ownRate: 0.5, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, ownRate: 0.2, severity: {discrete: {values: [1, 4], probabilities: [0.7, 0.3]}}}
      - {name: c, count: 40, ownRate: 0.01, severity: {lognormal: {mu: 1, sigma: 0.8}}}

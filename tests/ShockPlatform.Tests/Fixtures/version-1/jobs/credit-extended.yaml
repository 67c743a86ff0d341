levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  creditRiskPlus:
    factors: [{name: f, variance: 0.8}, {name: g, variance: 0.4, stableIndex: 0.5}]
    groups:
      - {name: all, rate: 0.4, weights: {f: 0.5}, outcomes: [{probability: 0.5, losses: {a: 3, b: 8}}, {probability: 0.5, losses: {b: 1, c: 2}, severity: {exponential: {mean: 2}}}]}
    units:
      - {name: a, exposure: 10, pd: 0.3, lgd: 0.4, lgdDeviation: 0.2, weights: {f: 0.7}}
      - {name: b, rate: 4, weights: {f: 0.3, g: 0.5}, severity: {lognormal: {mu: 1, sigma: 0.8}}, severityByFactor: {g: {gamma: {shape: 2, scale: 3}}}}
      - {name: c, exposure: 6, pd: 0.5, weights: {g: 1}}
scenarios:
  - {name: sizes, changes: [{scale: severity, by: 1.3, names: [a]}]}
  - {name: counts, changes: [{scale: frequency, by: 1.5}]}
  - {name: groups, changes: [{scale: shockRate, by: 2}]}

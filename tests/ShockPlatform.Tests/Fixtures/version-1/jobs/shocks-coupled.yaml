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
    severityCopula: {gumbel: {kendallTau: 0.5}}
    units:
      - {name: a, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, severity: {lognormal: {mu: 1, sigma: 0.8}}}
      - {name: c, severity: {gamma: {shape: 2, scale: 3}}}

levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  multipleRiskFactor:
    factors:
      - {name: group, shape: 1.2, timing: simultaneous, hits: [a, b]}
      - {name: cycle, shape: 3.5, timing: staggered, hitsAll: true}
    reading: losses
    units:
      - {name: a, scale: 5, ownShape: 2}
      - {name: b, scale: 8, ownShape: 2}
      - {name: c, scale: 12, ownShape: 2}

# A parent and its subsidiary can fall together. The supplier only shares the business cycle with them.
name: Three default times
horizon: 5
levels: [0.9, 0.99]
model:
  multipleRiskFactor:
    units:
      - {name: parent, defaultProbability: 0.04, ownShape: 1, severity: {constant: {value: 60}}}
      - {name: subsidiary, defaultProbability: 0.07, ownShape: 1, severity: {constant: {value: 25}}}
      - {name: supplier, defaultProbability: 0.12, ownShape: 2, severity: {constant: {value: 15}}}
    factors:
      - {name: group, shape: 1.2, timing: simultaneous, hits: [parent, subsidiary]}
      - {name: cycle, shape: 1.5, timing: staggered, hitsAll: true}
queries:
  firstDefault:
    defaultTime: {measure: mean, order: first}
  together:
    simultaneousDefault: {units: [parent, subsidiary]}
  correlation:
    defaultTimeCorrelation: {between: [parent, subsidiary]}
  bonus:
    solvencyBonus: {unit: subsidiary, given: parent, survives: 10}

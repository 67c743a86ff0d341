# Pareto default times, dependent through the factors that the units share.
name: my default times
horizon: 5                   # a unit's severity is lost if it defaults within this many years
levels: [0.9, 0.99]          # of VaR and expected shortfall
model:
  multipleRiskFactor:
    units:
      - {name: parent, scale: 150, severity: {constant: {value: 10}}}
      - {name: subsidiary, scale: 90, severity: {constant: {value: 4}}}
    factors:
      # A simultaneous factor hits its units at one moment, and a staggered one each at a time of its own.
      - {name: group, shape: 1, timing: simultaneous, hits: [parent, subsidiary]}
      - {name: cycle, shape: 1.5, timing: staggered, hits: [parent, subsidiary]}
queries:
  together:
    simultaneousDefault: {units: [parent, subsidiary]}
  firstDefault:
    defaultTime: {measure: mean, order: first}

levels: [0.999]
method: simulation
simulation: {trials: 5000, seed: 11}
model:
  creditRiskPlus:
    factors: [{name: property, variance: 0.8}, {name: retail, variance: 0.4}]
    portfolio: {file: loans.csv}
    groupBy: [sector]
capital: {presets: [baselEconomic], standAloneBy: sector}
scenarios:
  - {name: recession, changes: [{scale: pd, by: 1.5}, {scale: severity, by: 1.1}]}
  - {name: slump, changes: [{scale: pd, by: 2, where: {sector: property}}, {scale: factorVariance, by: 1.5, names: [property]}]}

levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  creditRiskPlus:
    factors: [{name: property, variance: 0.8}, {name: retail, variance: 0.4}]
    portfolio: {file: loans.csv}
    groupBy: [sector]
    factorCovariance: 0.2

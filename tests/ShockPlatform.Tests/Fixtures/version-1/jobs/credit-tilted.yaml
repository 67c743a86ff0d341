levels: [0.999]
method: simulation
simulation: {trials: 4096, seed: 11, importanceSampling: true}
model:
  creditRiskPlus:
    factors: [{name: property, variance: 0.8}, {name: retail, variance: 0.4}]
    portfolio: {file: loans.csv}
    groupBy: [sector]
    lossUnit: 10

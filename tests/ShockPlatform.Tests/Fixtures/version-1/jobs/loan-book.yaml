levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  commonShock:
    loanBook:
      portfolio: {file: loans.csv}
      globalRate: 0.2
      ratings: [{name: BBB, defaultRate: 0.05}, {name: BB, defaultRate: 0.2}]
      sectors:
        - {name: property, rate: 0.2, hits: {BBB: 0.05, BB: 0.2}, globalHits: {BBB: 0.1, BB: 0.4}}
        - {name: retail, rate: 1, hits: {BBB: 0.025, BB: 0.1}, globalHits: {BBB: 0.025, BB: 0.1}}

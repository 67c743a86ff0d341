levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  pointProcess:
    countCopula: {frank: {theta: 4}}
    periods: 4
    exportPaths: 10
    units:
      - {name: a, rate: 0.8, season: [5, 1, 1, 3], severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, rate: 0.4, severity: {lognormal: {mu: 1, sigma: 0.8}}}
queries:
  ruin: {ruinProbability: {capital: 20, premiumRate: 15}}

levels: [0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  pointProcess:
    shared: {rate: 2, keep: {a: 1, b: 0.5}, timeCopula: {gumbel: {kendallTau: 0.8}}}
    exportPaths: 10
    startDate: 2030-01-01
    units:
      - {name: a, rate: 0.8, season: [5, 1, 1, 3], severity: {gamma: {shape: 2, scale: 3}}}
      - {name: b, rate: 0.4, severity: {lognormal: {mu: 1, sigma: 0.8}}}
queries:
  ruin: {ruinProbability: {capital: 20, premiumRate: 15}}
scenarios:
  - {name: sizes, changes: [{scale: severity, by: 1.3, names: [a]}]}
  - {name: counts, changes: [{scale: frequency, by: 1.5}]}
capital: {presets: [solvencyII, swissSolvencyTest]}

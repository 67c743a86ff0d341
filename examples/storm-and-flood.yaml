# Winter storms bring floods at about the same time. With --out, this writes events.csv.
name: Storm and flood
levels: [0.99, 0.995]
simulation: {trials: 200000}
model:
  pointProcess:
    units:
      - name: storm
        rate: 0.8
        season: [5, 1, 1, 3]
        severity:
          gamma: {shape: 2, scale: 5}
      - name: flood
        rate: 0.4
        season: [3, 2, 1, 2]
        severity:
          lognormal: {mu: 2, sigma: 0.8}
    shared:
      rate: 2
      keep: {storm: 1, flood: 0.5}
      timeCopula:
        gumbel: {kendallTau: 0.8}
    exportPaths: 100
    startDate: 2030-01-01
queries:
  firstQuarter:
    windowCorrelation:
      windows:
        - {unit: storm, from: 0, to: 0.25}
        - {unit: flood, from: 0, to: 0.25}
  ruin:
    ruinProbability: {capital: 80, premiumRate: 50}

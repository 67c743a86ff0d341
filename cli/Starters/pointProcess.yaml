# Dated events: each unit's own, and shared ones that reach each unit at a time of its own.
name: my processes
levels: [0.99, 0.995]        # of VaR and expected shortfall
model:
  pointProcess:
    units:
      - name: wind
        rate: 1.5            # own events a year
        season: [3, 1, 1, 3] # relative intensities over equal parts of the horizon
        severity:
          gamma: {shape: 2, scale: 5}
      - name: water
        rate: 0.8
        severity:
          exponential: {mean: 12}
    shared:
      rate: 2
      keep: {wind: 0.9, water: 0.5}        # the probability that each unit keeps a shared event
      timeCopula:
        clayton: {kendallTau: 0.6}
queries:
  firstHalf:
    windowCorrelation:
      windows:
        - {unit: wind, from: 0, to: 0.5}
        - {unit: water, from: 0, to: 0.5}

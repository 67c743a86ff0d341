# Lindskog and McNeil's windstorms over five years, with Lomax losses that are large together.
name: European windstorms
horizon: 5
levels: [0.95, 0.995]
model:
  commonShock:
    units:
      - name: France
        severity:
          lomax: {shape: 4, scale: 3}
      - name: Germany
        severity:
          lomax: {shape: 4, scale: 3}
    shocks:
      - name: west
        rate: 4
        hits: {France: 0.5, Germany: 0.25}
      - name: central
        rate: 3
        hits: {France: 0.166667, Germany: 0.833333}
      - name: pan-European
        rate: 3
        hits: {France: 0.833333, Germany: 0.833333}
        triggers: comonotonic
    severityCopula:
      gumbel: {kendallTau: 0.5}
queries:
  correlation:
    correlation: {between: [France, Germany]}
  stormsThatHitBoth:
    fatalRate: {units: [France, Germany]}
  quietQuarter:
    jointSurvival: {times: {France: 0.25, Germany: 0.25}}
  fittedQuantile:
    momentFitQuantile: {level: 0.995}

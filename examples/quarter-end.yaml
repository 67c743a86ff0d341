# The loan book's capital, with each sector taken alone, and what two bad turns would do to it.
name: quarter-end
levels: [0.999]
capital:
  presets: [baselEconomic]
  standAloneBy: sector
scenarioMethod: auto
scenarios:
  - name: recession
    changes:
      - {scale: pd, by: 1.5}
      - {scale: severity, by: 1.1}
  - name: property slump
    changes:
      - {scale: pd, by: 2, where: {sector: construction}}
      - {scale: factorVariance, by: 1.5, names: [construction]}
model:
  creditRiskPlus:
    factors:
      - {name: manufacturing, variance: 0.6}
      - {name: construction, variance: 1.4}
      - {name: retail, variance: 0.5}
      - {name: transport, variance: 0.8}
      - {name: agriculture, variance: 0.4}
    lossUnit: 10000
    portfolio: {file: loan-book.csv}
    groupBy: [sector]

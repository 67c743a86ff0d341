# The invented event table under a quota share and a catastrophe layer, beside three what-ifs.
name: Catastrophe programme
levels: [0.99, 0.995]
capital: {presets: [solvencyII]}
model:
  commonShock:
    eventTables:
      - {unit: coast, events: {file: event-table.csv}}
    correlatedDeviation: independent
    returnPeriods: [50, 200]
  reinsurance:
    - {name: quota, share: 0.2}
    - {name: cat, per: event, stage: 2, attachment: 2e6, limit: 6e6, reinstatements: [1], premium: 450000}
scenarios:
  - {name: no cover, gross: true}
  - name: higher layer
    reinsurance:
      - {name: cat, per: event, attachment: 4e6, limit: 10e6, premium: 400000}
  - name: with the marina
    addEventTables:
      - {unit: marina, events: {file: marina.csv}}

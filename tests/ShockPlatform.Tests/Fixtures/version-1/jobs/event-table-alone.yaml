levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  commonShock:
    eventTables:
      - {unit: coast, events: {file: coast.csv}}

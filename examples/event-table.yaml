# An invented event loss table with secondary uncertainty. With --out, this writes ept.csv and plt.csv.
name: Hurricane event table
levels: [0.99, 0.995]
model:
  commonShock:
    eventTables:
      - unit: coast
        events: {file: event-table.csv}
    returnPeriods: [10, 50, 100, 250]
    exportPeriods: 1000

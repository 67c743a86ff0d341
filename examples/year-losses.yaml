# A thousand invented years of storms, in millions.
name: year losses
levels: [0.9]
model:
  yearLosses:
    losses: {file: year-losses.csv}
    years: 1000
    returnPeriods: [5, 10]

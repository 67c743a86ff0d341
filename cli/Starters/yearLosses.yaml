# A catastrophe model's years, each as likely as any other.
name: my years
levels: [0.9]                # of VaR and expected shortfall
model:
  yearLosses:
    years: 1000              # those with no loss included
    returnPeriods: [10]      # of the exceedance curves
    # A real table comes from a file with these columns, or from Oasis:
    # losses: {file: year-losses.csv}
    rows:                    # a row may also name its unit
      - {year: 17, day: 245, event: storm 1, loss: 950}
      - {year: 17, day: 281, event: storm 2, loss: 210}
      - {year: 402, day: 66, event: flood 1, loss: 460}
      - {year: 951, day: 230, event: storm 3, loss: 2900}

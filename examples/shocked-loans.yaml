# An invented loan book under idiosyncratic, sector and global shocks. Each obligor defaults at most once.
# In both sectors the common shocks cause 60% of each rating's defaults.
name: Loans under common shocks
levels: [0.99, 0.999]
model:
  commonShock:
    firstLossOnly: true
    loanBook:
      portfolio: {file: shocked-loans.csv}
      globalRate: 0.2
      ratings:
        - {name: BBB, defaultRate: 0.005}
        - {name: BB, defaultRate: 0.02}
      sectors:
        - name: property
          rate: 0.2
          hits: {BBB: 0.005, BB: 0.02}
          globalHits: {BBB: 0.01, BB: 0.04}
        - name: retail
          rate: 1
          hits: {BBB: 0.0025, BB: 0.01}
          globalHits: {BBB: 0.0025, BB: 0.01}

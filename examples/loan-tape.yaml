# A made-up bank's loan tape under the threshold model: its capital, Basel IRB, concentration,
# two stresses, and the walk from the quarter before.
name: loan tape, June
levels: [0.999]
simulation: {trials: 400000, importanceSampling: true}
model:
  creditThreshold:
    # Each borrower takes Basel's asset correlation for its class, PD and size.
    factors: [{name: industry}, {name: property}, {name: services}, {name: households}]
    factorCorrelation:
      - [1, 0.6, 0.7, 0.5]
      - [0.6, 1, 0.6, 0.7]
      - [0.7, 0.6, 1, 0.6]
      - [0.5, 0.7, 0.6, 1]
    portfolio: {file: loan-tape-june.csv}
    ratings: {file: master-scale.csv}
    groupBy: [sector, assetClass]
    walkFrom:
      portfolio: {file: loan-tape-march.csv}
capital:
  presets: [baselEconomic]
  standAloneBy: sector
scenarios:
  - name: downgrade
    changes: [{notches: 1}]
  - name: property slump
    changes:
      - {notches: 2, where: {sector: property}}
      - {scale: lgd, by: 1.5, where: {assetClass: mortgage}}

# An obligor defaults when a normal variable, partly its own and partly common, falls below the quantile of its PD.
name: my loan book
levels: [0.99, 0.999]        # of VaR and expected shortfall
model:
  creditThreshold:
    # With no assetCorrelation, an obligor takes Basel's.
    units:
      - {name: A, exposure: 1200000, lgd: 0.45, pd: 0.01, assetCorrelation: 0.2}
      - {name: B, exposure: 800000, lgd: 0.35, pd: 0.03}
      - {name: small firms, count: 200, exposure: 50000, lgd: 0.4, pd: 0.02, sales: 4}
    # For a real book, replace the units with a CSV or Excel tape of facility, borrower, exposure, lgd and pd or rating:
    # portfolio: {file: tape.csv}
    # ratings: {file: master-scale.csv}
    # Several factors, of which each obligor's sector names one:
    # factors: [{name: industry, assetCorrelation: 0.18}, {name: property, assetCorrelation: 0.28}]
    # factorCorrelation: [[1, 0.6], [0.6, 1]]
    # The t model, in which defaults come together more often:
    # degreesOfFreedom: 8
# Adds economic capital, with Basel IRB capital and concentration beside it:
# capital: {presets: [baselEconomic]}

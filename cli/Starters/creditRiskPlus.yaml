# Obligors default at rates that gamma factors of mean 1 scale up and down.
name: my loan book
levels: [0.99, 0.999]        # of VaR and expected shortfall
model:
  creditRiskPlus:
    factors:
      - {name: industry, variance: 0.6}
      - {name: property, variance: 1.2}
    # What an obligor's weights leave of 1 is its own risk.
    units:
      - {name: A, exposure: 1200000, lgd: 0.45, pd: 0.01, weights: {industry: 0.8}}
      - {name: B, exposure: 800000, lgd: 0.35, pd: 0.03, weights: {property: 1}}
      - {name: C, exposure: 400000, lgd: 0.6, pd: 0.05, weights: {industry: 0.4, property: 0.4}}
    # For a real book, replace the units with a CSV or Excel table of name, exposure, lgd, pd and sector:
    # portfolio: {file: book.csv}
    # groupBy: [sector]
    # Rounds the losses to multiples of this. Without it, the engine chooses:
    # lossUnit: 10000
# Adds economic capital, with Basel IRB capital beside it:
# capital: {presets: [baselEconomic]}

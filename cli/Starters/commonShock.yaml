# Events come at Poisson rates, and one event may hit several units.
name: my shocks
levels: [0.99, 0.995]        # of VaR and expected shortfall
model:
  commonShock:
    units:
      - name: coast
        ownRate: 0.5         # losses a year that come with no shock
        severity:
          lognormal: {mu: 2, sigma: 1}
      - name: inland
        severity:
          gamma: {shape: 2, scale: 3}
    shocks:
      - name: storm
        rate: 2              # events a year
        hits: {coast: 0.8, inland: 0.3}    # the probability that an event causes each unit a loss
        triggers: independent              # or comonotonic, exclusive
    # Makes the losses of one event large together:
    # severityCopula: {gumbel: {kendallTau: 0.4}}
queries:
  bothHit:
    fatalRate: {units: [coast, inland]}

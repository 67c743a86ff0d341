# Wet years bring floods and dry years bring subsidence, so the two counts move against each other.
name: Flood and subsidence
levels: [0.99, 0.995]
model:
  collective:
    units:
      - name: flood
        frequency:
          negativeBinomial: {mean: 6, variance: 10}
        severity:
          gamma: {shape: 2, scale: 40}
      - name: subsidence
        frequency:
          poisson: {mean: 12}
        severity:
          lognormal: {mu: 3, sigma: 0.7}
    countCopula:
      frank: {targetCorrelation: -0.5}
queries:
  leastPossible:
    correlationBound: {between: [flood, subsidence], side: lower}
  ofLosses:
    correlation: {between: [flood, subsidence]}

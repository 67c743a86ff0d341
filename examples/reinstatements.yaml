# A layer of 100 in excess of 0 for each claim, after a yearly deductible of 100, with two reinstatements at 100%.
# The answers give its pure premium, 4.31935.
name: reinstatements
levels: [0.99, 0.999]
model:
  collective:
    units:
      - name: treaty
        frequency:
          poisson: {mean: 0.5}
        severity:
          lomax: {shape: 1.2, scale: 100}
        occurrenceLayer: {attachment: 0, limit: 100}
        aggregateLayer: {attachment: 100}
        reinstatements: {rates: [1, 1]}
queries:
  exhausted: {probability: {at: 300}}

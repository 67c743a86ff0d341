levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    view: net
    units:
      - {name: tower, frequency: {poisson: {mean: 6}}, severity: {lognormal: {mu: 1, sigma: 0.8}}, layers: [{name: low, occurrenceLayer: {attachment: 2, limit: 3}, reinstatements: {rates: [1, 0.5], premium: 0.5}}, {name: high, occurrenceLayer: {attachment: 5, limit: 10, share: 0.8}, aggregateLayer: {attachment: 2}}]}
      - {name: stop, frequency: {poisson: {mean: 9}}, severity: {gamma: {shape: 2, scale: 3}}, aggregateLayer: {attachment: 60, limit: 30}}
queries:
  above: {exceedance: {above: 30}}

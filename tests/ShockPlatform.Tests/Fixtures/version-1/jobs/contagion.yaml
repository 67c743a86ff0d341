levels: [0.9, 0.99]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    frequencyContagion: {variance: 0.2}
    severityContagion: {variance: 0.1, keepVariance: true}
    contagionGroups:
      - {name: first, frequencyContagion: {variance: 0.3, family: lognormal}, severityContagion: {variance: 0.05, family: inverseGaussian}}
      - {name: second, frequencyContagion: {variance: 0.4, family: inverseGaussian}, severityContagion: {variance: 0.2, family: lognormal}}
    units:
      - {name: poisson, frequency: {poisson: {mean: 6}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: negative, frequency: {negativeBinomial: {mean: 4, variance: 7}}, severity: {lognormal: {mu: 1, sigma: 0.8}}, contagionGroup: first}
      - {name: binomial, frequency: {binomial: {trials: 20, probability: 0.2}}, severity: {gamma: {shape: 2, scale: 3}}}
      - {name: other, frequency: {poisson: {mean: 3}}, severity: {lognormal: {mu: 1, sigma: 0.8}}, contagionGroup: second}
queries:
  blocks: {blockVariation: {unit: poisson, level: 0.5, blocks: 500}}

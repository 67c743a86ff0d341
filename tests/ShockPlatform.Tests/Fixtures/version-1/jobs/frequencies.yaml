levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    units:
      - {name: poisson, frequency: {poisson: {mean: 3}}}
      - {name: largePoisson, frequency: {poisson: {mean: 5000}}}
      - {name: negativeBinomial, frequency: {negativeBinomial: {mean: 5, variance: 12}}}
      - {name: largeNegativeBinomial, frequency: {negativeBinomial: {mean: 3000, variance: 9000}}}
      - {name: binomial, frequency: {binomial: {trials: 12, probability: 0.3}}}
      - {name: largeBinomial, frequency: {binomial: {trials: 9000, probability: 0.6}}}
      - {name: logarithmic, frequency: {logarithmic: {q: 0.7}}}
      - {name: extendedLogarithmic, frequency: {extendedLogarithmic: {k: 3, q: 0.9}}}
      - {name: extendedNegativeBinomial, frequency: {extendedNegativeBinomial: {alpha: -1.5, k: 2, p: 0.2}}}
      - {name: temperedStable, frequency: {poissonTemperedStable: {rate: 3, alpha: 0.4, sigma: 1, tau: 0.8}}}
      - {name: inverseGaussian, frequency: {poissonInverseGaussian: {rate: 4, mu: 1, sigma: 0.5}}}
      - {name: reciprocal, frequency: {poissonReciprocalInverseGaussian: {rate: 2, mu: 1, sigma: 0.5}}}
      - {name: empirical, frequency: {empirical: {counts: [0, 2, 9], probabilities: [0.3, 0.5, 0.2]}}}
      - {name: zeroModified, frequency: {poisson: {mean: 4}, zeroProbability: 0.3}}
      - {name: zeroTruncated, frequency: {negativeBinomial: {mean: 1, variance: 3}, zeroProbability: 0}}
      - {name: combination, frequency: {combination: {head: [0.2, 0.3], parts: [{alpha: 0.5, beta: 1, frequency: {poisson: {mean: 3}}}]}}}

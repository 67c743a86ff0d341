levels: [0.95]
method: simulation
simulation: {trials: 3000, seed: 11}
model:
  collective:
    units:
      - {name: constant, frequency: {poisson: {mean: 2}}, severity: {constant: {value: 3}}}
      - {name: discrete, frequency: {poisson: {mean: 2}}, severity: {discrete: {values: [1, 2.5, 7], probabilities: [0.5, 0.3, 0.2]}}}
      - {name: exponential, frequency: {poisson: {mean: 2}}, severity: {exponential: {mean: 4}}}
      - {name: gamma, frequency: {poisson: {mean: 2}}, severity: {gamma: {shape: 2.5, scale: 2}}}
      - {name: smallGamma, frequency: {poisson: {mean: 2}}, severity: {gamma: {shape: 0.4, scale: 9}}}
      - {name: lognormal, frequency: {poisson: {mean: 2}}, severity: {lognormal: {mu: 1, sigma: 0.8}}}
      - {name: weibull, frequency: {poisson: {mean: 2}}, severity: {weibull: {shape: 0.8, scale: 4}}}
      - {name: lomax, frequency: {poisson: {mean: 2}}, severity: {lomax: {shape: 4.5, scale: 12}}}
      - {name: pareto, frequency: {poisson: {mean: 2}}, severity: {pareto: {shape: 5, minimum: 3}}}
      - {name: generalizedPareto, frequency: {poisson: {mean: 2}}, severity: {generalizedPareto: {shape: 0.15, scale: 3, location: 1}}}
      - {name: beta, frequency: {poisson: {mean: 2}}, severity: {beta: {a: 2, b: 3, scale: 10}}}
      - {name: burr, frequency: {poisson: {mean: 2}}, severity: {burr: {shape: 3, power: 2, scale: 6}}}
      - {name: logLogistic, frequency: {poisson: {mean: 2}}, severity: {logLogistic: {shape: 5, scale: 4}}}
      - {name: inverseGaussian, frequency: {poisson: {mean: 2}}, severity: {inverseGaussian: {mean: 4, shape: 6}}}
      - {name: empirical, frequency: {poisson: {mean: 2}}, severity: {empirical: {values: [1, 2, 2, 3, 8.5]}}}
      - {name: mixture, frequency: {poisson: {mean: 2}}, severity: {mixture: {components: [{probability: 0.6, severity: {constant: {value: 2}}}, {probability: 0.4, severity: {weibull: {shape: 1.5, scale: 6}}}]}}}
      - {name: spliced, frequency: {poisson: {mean: 2}}, severity: {spliced: {body: {lognormal: {mu: 0.5, sigma: 0.7}}, tail: {generalizedPareto: {shape: 0.1, scale: 2, location: 4}}, threshold: 4}}}

# Three independent lines of an invented insurer, in thousands. The simulation checks the analytic figures.
name: insurer
levels: [0.99, 0.995]
method: both
simulation: {targetError: 0.005, seed: 2026}
model:
  collective:
    units:
      - name: household
        frequency:
          negativeBinomial: {mean: 900, variance: 5400}
        severity:
          gamma: {shape: 1.4, scale: 3}
      - name: commercial fire
        frequency:
          poisson: {mean: 35}
        severity:
          lognormal: {mu: 3.2, sigma: 1.2}
      - name: aviation
        frequency:
          binomial: {trials: 60, probability: 0.02}
        severity:
          pareto: {shape: 4.5, minimum: 250}

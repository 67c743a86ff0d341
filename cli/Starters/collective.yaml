# Each unit loses a random number of claims of random size.
name: my lines
levels: [0.99, 0.995]        # of VaR and expected shortfall
method: auto                 # or analytic, simulation, or both to check one by the other
model:
  collective:
    units:
      - name: motor
        frequency:           # or poisson {mean}, binomial {trials, probability}, ...
          negativeBinomial: {mean: 120, variance: 300}
        severity:            # or lognormal {mu, sigma}, weibull {shape, scale}, pareto {shape, minimum}, ...
          gamma: {shape: 2, scale: 1500}
      - name: liability
        frequency:
          poisson: {mean: 8}
        severity:
          lognormal: {mu: 9.5, sigma: 1.3}
        # Keeps only this part of each claim:
        # occurrenceLayer: {attachment: 0, limit: 500000}
    # Makes the units' counts rise and fall together:
    # frequencyContagion: {variance: 0.05}
# Adds stand-alone figures and the diversification benefit:
# capital: {presets: [solvencyII]}

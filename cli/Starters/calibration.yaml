# A calibration fits a model to data. With --out it writes that model as model.yaml.
name: calibration

# With levels, the fitted model is run too.
levels: [0.99, 0.995]

calibration:
  # Frequency and severity contagion, from the observed moments of one line.
  contagion:
    moments:
      claimCount: {mean: 40, variance: 180}
      claimSize: {mean: 25, standardDeviation: 45}
      annualLoss: {standardDeviation: 520}
    family: lognormal

  # The other kinds read a table. Keep one kind.
  #
  # severity:                        # columns: date, loss, and perhaps limit
  #   claims: {file: claims.csv}
  #   reportingThreshold: 5          # smaller claims were not recorded
  #   family: lognormal              # leave it out to rank all families
  #
  # frequency:                       # columns: year, count, and perhaps exposure
  #   counts: {file: counts.csv}
  #
  # commonShock:                     # columns: date, and a loss for each unit
  #   events: {file: events.csv}
  #   units: [building, contents]
  #
  # defaultHistory:                  # columns: year, rating, obligors, defaults
  #   counts: {file: defaults.csv}
  #   mixture: beta
  #
  # operationalRisk:                 # columns: date, line, type, loss
  #   losses: {file: losses.csv}
  #   threshold: 10

# From a listing of claims to a treaty's price, with the range that the data leave open. The claims are invented, in
# thousands, and were recorded from 50 on in the money of their own year.
name: treaty-range
levels: [0.995]
calibration:
  severity:
    claims: {file: liability-claims.csv}
    reportingThreshold: 50
    family: lognormal
    trend: {rate: 0.04, toYear: 2026}
    development:
      - {year: 2024, count: 1.11, amount: 1.05}
      - {year: 2025, count: 1.43, amount: 1.15}
    exposures: {file: liability-exposures.csv}
    exposure: 57000
  reinsurance:
    - {name: 2000 xs 1000, per: loss, attachment: 1000, limit: 2000}
prices:
  quote: {distortion: wang, parameter: 0.15}
capital: {presets: [solvencyII]}
parameterUncertainty: {draws: 200, confidence: 0.9}

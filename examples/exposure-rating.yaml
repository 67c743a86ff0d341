# What does a per-risk cover of 2m in excess of 1m cost, on a fire book known only by its profile of sums insured?
# Each band's expected loss is its premium times a loss ratio. The Swiss Re curve with c = 3 gives a loss's share of the
# sum insured, and the number of claims follows. The answer purePremium.fire is the cover's price before any loading.
name: exposure-rating
levels: [0.99, 0.995]
model:
  collective:
    units:
      - name: fire
        frequency:
          delaporte: {mixingCv: 0.2, shift: 0.5}
        severity:
          mbbefd: {c: 3}
        policies:
          - {sumInsured: 500000, deductible: 1000, expectedLoss: 2400000}
          - {sumInsured: 2000000, deductible: 5000, expectedLoss: 1800000}
          - {sumInsured: 5000000, deductible: 25000, expectedLoss: 900000}
          - {sumInsured: 20000000, deductible: 100000, limit: 10000000, share: 0.3, expectedLoss: 400000}
        occurrenceLayer: {attachment: 1000000, limit: 2000000}
        reinstatements: {rates: [1, 1]}

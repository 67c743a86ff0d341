# The case study of Li and Ferrara, "Advances in Common Shock Modeling": severe storms, in thousands of dollars.
# The severity is the observed one. Severity contagion takes a part of its variance and shares it among a year's
# claims, which makes ten-year results vary more in every layer. The paper draws 100,000 blocks, the default.
name: storm-tower
levels: [0.99]
model:
  collective:
    frequencyContagion: {variance: 0.12}
    severityContagion: {variance: 0.13953, keepVariance: true}
    units:
      - name: storms
        frequency:
          poisson: {mean: 67}
        severity:
          lomax: {shape: 2.876, scale: 33470}
        layers:
          - {name: 0-7.5M, occurrenceLayer: {attachment: 0, limit: 7500}}
          - {name: 7.5-20M, occurrenceLayer: {attachment: 7500, limit: 12500}}
          - {name: 20-45M, occurrenceLayer: {attachment: 20000, limit: 25000}}
          - {name: 45-70M, occurrenceLayer: {attachment: 45000, limit: 25000}}
          - {name: 70-100M, occurrenceLayer: {attachment: 70000, limit: 30000}}
          - {name: 100-200M, occurrenceLayer: {attachment: 100000, limit: 100000}}
queries:
  0-7.5M p10 contagion: {blockVariation: {unit: storms/0-7.5M, level: 0.1, blocks: 20000}}
  0-7.5M p10 traditional: {blockVariation: {unit: storms/0-7.5M, level: 0.1, blocks: 20000, without: severityContagion}}
  0-7.5M p50 contagion: {blockVariation: {unit: storms/0-7.5M, level: 0.5, blocks: 20000}}
  0-7.5M p50 traditional: {blockVariation: {unit: storms/0-7.5M, level: 0.5, blocks: 20000, without: severityContagion}}
  0-7.5M p90 contagion: {blockVariation: {unit: storms/0-7.5M, level: 0.9, blocks: 20000}}
  0-7.5M p90 traditional: {blockVariation: {unit: storms/0-7.5M, level: 0.9, blocks: 20000, without: severityContagion}}
  7.5-20M p10 contagion: {blockVariation: {unit: storms/7.5-20M, level: 0.1, blocks: 20000}}
  7.5-20M p10 traditional: {blockVariation: {unit: storms/7.5-20M, level: 0.1, blocks: 20000, without: severityContagion}}
  7.5-20M p50 contagion: {blockVariation: {unit: storms/7.5-20M, level: 0.5, blocks: 20000}}
  7.5-20M p50 traditional: {blockVariation: {unit: storms/7.5-20M, level: 0.5, blocks: 20000, without: severityContagion}}
  7.5-20M p90 contagion: {blockVariation: {unit: storms/7.5-20M, level: 0.9, blocks: 20000}}
  7.5-20M p90 traditional: {blockVariation: {unit: storms/7.5-20M, level: 0.9, blocks: 20000, without: severityContagion}}
  20-45M p10 contagion: {blockVariation: {unit: storms/20-45M, level: 0.1, blocks: 20000}}
  20-45M p10 traditional: {blockVariation: {unit: storms/20-45M, level: 0.1, blocks: 20000, without: severityContagion}}
  20-45M p50 contagion: {blockVariation: {unit: storms/20-45M, level: 0.5, blocks: 20000}}
  20-45M p50 traditional: {blockVariation: {unit: storms/20-45M, level: 0.5, blocks: 20000, without: severityContagion}}
  20-45M p90 contagion: {blockVariation: {unit: storms/20-45M, level: 0.9, blocks: 20000}}
  20-45M p90 traditional: {blockVariation: {unit: storms/20-45M, level: 0.9, blocks: 20000, without: severityContagion}}
  45-70M p10 contagion: {blockVariation: {unit: storms/45-70M, level: 0.1, blocks: 20000}}
  45-70M p10 traditional: {blockVariation: {unit: storms/45-70M, level: 0.1, blocks: 20000, without: severityContagion}}
  45-70M p50 contagion: {blockVariation: {unit: storms/45-70M, level: 0.5, blocks: 20000}}
  45-70M p50 traditional: {blockVariation: {unit: storms/45-70M, level: 0.5, blocks: 20000, without: severityContagion}}
  45-70M p90 contagion: {blockVariation: {unit: storms/45-70M, level: 0.9, blocks: 20000}}
  45-70M p90 traditional: {blockVariation: {unit: storms/45-70M, level: 0.9, blocks: 20000, without: severityContagion}}
  70-100M p10 contagion: {blockVariation: {unit: storms/70-100M, level: 0.1, blocks: 20000}}
  70-100M p10 traditional: {blockVariation: {unit: storms/70-100M, level: 0.1, blocks: 20000, without: severityContagion}}
  70-100M p50 contagion: {blockVariation: {unit: storms/70-100M, level: 0.5, blocks: 20000}}
  70-100M p50 traditional: {blockVariation: {unit: storms/70-100M, level: 0.5, blocks: 20000, without: severityContagion}}
  70-100M p90 contagion: {blockVariation: {unit: storms/70-100M, level: 0.9, blocks: 20000}}
  70-100M p90 traditional: {blockVariation: {unit: storms/70-100M, level: 0.9, blocks: 20000, without: severityContagion}}
  100-200M p10 contagion: {blockVariation: {unit: storms/100-200M, level: 0.1, blocks: 20000}}
  100-200M p10 traditional: {blockVariation: {unit: storms/100-200M, level: 0.1, blocks: 20000, without: severityContagion}}
  100-200M p50 contagion: {blockVariation: {unit: storms/100-200M, level: 0.5, blocks: 20000}}
  100-200M p50 traditional: {blockVariation: {unit: storms/100-200M, level: 0.5, blocks: 20000, without: severityContagion}}
  100-200M p90 contagion: {blockVariation: {unit: storms/100-200M, level: 0.9, blocks: 20000}}
  100-200M p90 traditional: {blockVariation: {unit: storms/100-200M, level: 0.9, blocks: 20000, without: severityContagion}}

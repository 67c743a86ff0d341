# Operational risk as extended CreditRisk+ (Schmock): the eight business lines are the units, the seven loss types
# the factors, and events that hit several lines the groups. Amounts are in thousands, and all figures are invented.
# The result gives the capital by line, by loss type (the grouping "factor") and by shared event ("group").
name: operational-risk
levels: [0.999]
model:
  creditRiskPlus:
    factors:
      - {name: internal fraud, variance: 0.8}
      - {name: external fraud, variance: 0.3}
      - {name: employment, variance: 0.2}
      - {name: clients, variance: 0.9, stableIndex: 0.5}
      - {name: physical damage, variance: 1.5}
      - {name: systems, variance: 0.6}
      - {name: execution, variance: 0.1}
    # The loss of one event, by type. A line's exposure scales it.
    severity:
      lognormal: {mean: 30, cv: 2}
    severityByFactor:
      internal fraud:
        spliced:
          body: {lognormal: {mu: 3.5, sigma: 1.3}}
          tail: {generalizedPareto: {shape: 0.45, scale: 400, location: 500}}
          threshold: 500
          tailProbability: 0.04
      clients:
        lomax: {shape: 2.2, scale: 180}
      physical damage:
        burr: {shape: 1.6, power: 1.5, scale: 60}
    units:
      - {name: corporate finance, rate: 3, exposure: 4, weights: {internal fraud: 0.1, employment: 0.1, clients: 0.5, execution: 0.3}}
      - {name: trading and sales, rate: 25, exposure: 2.5, weights: {internal fraud: 0.04, clients: 0.11, systems: 0.1, execution: 0.75}}
      - {name: retail banking, rate: 140, exposure: 0.4, weights: {internal fraud: 0.05, external fraud: 0.45, employment: 0.1, clients: 0.15, physical damage: 0.02, systems: 0.03, execution: 0.2}}
      - {name: commercial banking, rate: 30, exposure: 1.5, weights: {internal fraud: 0.03, external fraud: 0.3, employment: 0.05, clients: 0.17, physical damage: 0.02, systems: 0.03, execution: 0.4}}
      - {name: payment and settlement, rate: 15, exposure: 0.8, weights: {external fraud: 0.25, systems: 0.2, execution: 0.55}}
      - {name: agency services, rate: 8, exposure: 1, weights: {clients: 0.1, systems: 0.1, execution: 0.8}}
      - {name: asset management, rate: 10, exposure: 1.6, weights: {internal fraud: 0.05, clients: 0.25, execution: 0.7}}
      - {name: retail brokerage, rate: 20, exposure: 0.6, weights: {internal fraud: 0.05, employment: 0.15, clients: 0.55, execution: 0.25}}
    groups:
      - name: data centre outage
        rate: 0.4
        weights: {systems: 0.8, physical damage: 0.2}
        outcomes:
          - probability: 1
            losses: {trading and sales: 0.3, retail banking: 0.4, payment and settlement: 0.3}
            severity: {lognormal: {mean: 900, cv: 2.5}}
      - name: mis-selling
        rate: 0.1
        weights: {clients: 1}
        outcomes:
          - probability: 0.7
            losses: {retail banking: 0.8, retail brokerage: 0.2}
            severity: {lomax: {shape: 2.5, scale: 4000}}
          - probability: 0.3
            losses: {retail brokerage: 0.4, asset management: 0.6}
            severity: {lomax: {shape: 2.5, scale: 6000}}

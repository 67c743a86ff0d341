# Several kinds of risk as one company. The units are named part/unit.
name: my company
levels: [0.995]
model:
  combined:
    parts:
      - name: claims
        model:               # any kind, with its own reinsurance, or combined again
          collective:
            units:
              - {name: fire, frequency: {poisson: {mean: 10}}, severity: {lognormal: {mean: 50000, cv: 2}}}
              - {name: motor, frequency: {poisson: {mean: 80}}, severity: {gamma: {mean: 4000, cv: 1}}}
      - name: reserves
        loss:                # one amount a year, of any severity
          lognormal: {mean: 2000000, cv: 0.1}
      - name: market
        loss:                # a normal one may be negative, which is a gain
          normal: {mean: -100000, standardDeviation: 250000}
      # Another job's model or calibration, and a stored run's model:
      # - {name: credit, job: {file: loans.yaml}}
      # - {name: storms, run: 0123abcd}
    copula:                  # of the parts' totals. Leave it out for independent parts
      gaussian:              # or studentT, gumbel {kendallTau}, clayton {kendallTau}, ...
        correlation:
          - [1, 0.5, 0.25]
          - [0.5, 1, 0.25]
          - [0.25, 0.25, 1]
capital: {presets: [solvencyII]}
# These show how much of the figure rests on the dependence:
queries:
  standardFormula: {squareRootCapital: {level: 0.995}}
  worstCase: {worstValueAtRisk: {level: 0.995}}

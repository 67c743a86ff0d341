# From claims to capital in one job. The claims are invented, in thousands, and recorded from 5 on. A generalised Pareto
# tail is spliced on a lognormal body, and the frequency is raised by the claims too small to be recorded.
name: fire-fit
levels: [0.995]
calibration:
  severity:
    claims: {file: fire-claims.csv}
    reportingThreshold: 5
    family: generalizedPareto
    threshold: 50
    body: lognormal

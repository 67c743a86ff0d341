# Small enough to check by hand. Each of two coins that shows heads loses the throw of a die.
# P(total <= 9) = 1 - (1/4)(6/36) = 0.958, and P(total <= 8) = 1 - (1/4)(10/36) = 0.931. So VaR at 95% is 9.
name: dice
levels: [0.95]
model:
  collective:
    units:
      - name: dice
        frequency:
          binomial: {trials: 2, probability: 0.5}
        severity:
          discrete:
            values: [1, 2, 3, 4, 5, 6]
            probabilities: [0.1666666666666667, 0.1666666666666667, 0.1666666666666667, 0.1666666666666667, 0.1666666666666667, 0.1666666666666667]

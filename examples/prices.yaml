# What premium earns 12% on the capital, and which line should pay it?
name: prices
levels: [0.995]
model:
  collective:
    units:
      - name: motor
        frequency: {poisson: {mean: 40}}
        severity: {gamma: {mean: 2, cv: 1}}
      - name: storm
        frequency: {poisson: {mean: 0.5}}
        severity: {lognormal: {mu: 3, sigma: 0.9}}
prices:
  capital: {distortion: costOfCapital, targetReturn: 0.12}
  wang: {distortion: wang, targetReturn: 0.12}
  dual: {distortion: dual, targetReturn: 0.12}

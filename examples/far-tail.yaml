# A recursion gives each probability to its own size, where an FFT stops at about 1e-15.
name: far-tail
analytic: {algorithm: recursion}
model:
  collective:
    units:
      - name: claims
        frequency:
          poissonInverseGaussian: {rate: 4, mu: 1, sigma: 0.5}
          zeroProbability: 0.2
        severity:
          discrete: {values: [1, 2, 5], probabilities: [0.7, 0.2, 0.1]}
queries:
  at 600: {probability: {at: 600}}
  above 600: {exceedance: {above: 600}}

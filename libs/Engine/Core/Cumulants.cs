namespace ShockPlatform.Engine.Core;

/// <summary>
/// The mean, the variance and the third central moment. One that does not exist is infinite, as are
/// those above it.
/// </summary>
internal readonly record struct Cumulants(double Mean, double Variance, double Third)
{
    public double StandardDeviation => Math.Sqrt(Variance);

    /// <summary>Infinite with the third moment, and 0 for a constant.</summary>
    public double Skewness =>
        this switch
        {
            _ when double.IsInfinity(Third) => Third,
            { Variance: 0 } => 0,
            _ => Third / Variance / StandardDeviation,
        };

    /// <summary>Those of a sum of independent terms.</summary>
    public static Cumulants operator +(Cumulants a, Cumulants b) =>
        new(a.Mean + b.Mean, a.Variance + b.Variance, a.Third + b.Third);

    /// <summary>Those of a random number of independent claims.</summary>
    public static Cumulants Compound(Cumulants count, Cumulants claim)
    {
        if (count.Mean == 0 || claim.Mean == 0)
        {
            return default;
        }

        double mean = claim.Mean;
        double variance = (count.Mean * claim.Variance) + (count.Variance * mean * mean);
        double third =
            (count.Mean * claim.Third)
            + (3 * count.Variance * mean * claim.Variance)
            + (count.Third * mean * mean * mean);
        return new Cumulants(
            count.Mean * mean,
            double.IsInfinity(claim.Variance + count.Variance) ? double.PositiveInfinity : variance,
            double.IsInfinity(claim.Third + count.Third) ? double.PositiveInfinity : third
        );
    }

    /// <summary>Those of a mixture, by the law of total cumulance.</summary>
    /// <param name="weights">Positive, with the sum 1.</param>
    public static Cumulants Mix(IReadOnlyList<Cumulants> parts, IReadOnlyList<double> weights)
    {
        double mean = parts.Select((part, i) => weights[i] * part.Mean).Sum();
        double variance = 0;
        double third = 0;
        foreach ((Cumulants part, double weight) in parts.Zip(weights))
        {
            double shift = part.Mean - mean;
            variance += weight * (part.Variance + (shift * shift));
            third += weight * (part.Third + (shift * ((3 * part.Variance) + (shift * shift))));
        }

        return new Cumulants(
            mean,
            parts.Any(part => double.IsInfinity(part.Variance))
                ? double.PositiveInfinity
                : variance,
            parts.Any(part => double.IsInfinity(part.Third)) ? double.PositiveInfinity : third
        );
    }

    /// <summary>
    /// The same for outcomes whose probabilities may leave out a negligible rest, and whose moments
    /// are finite.
    /// </summary>
    public static Cumulants Mix(IEnumerable<Outcome> outcomes)
    {
        Outcome[] all = [.. outcomes];
        double mass = all.Sum(outcome => outcome.Probability);
        double mean =
            mass > 0 ? all.Sum(outcome => outcome.Probability * outcome.Given.Mean) / mass : 0;
        Cumulants mixed = new(mean, 0, 0);
        foreach ((double probability, Cumulants given) in all)
        {
            double gap = given.Mean - mean;
            double variance = given.Variance + (gap * gap);
            double third = given.Third + (gap * ((3 * given.Variance) + (gap * gap)));
            mixed += new Cumulants(0, probability * variance, probability * third);
        }

        return mixed;
    }

    internal readonly record struct Outcome(double Probability, Cumulants Given);

    public Cumulants Times(double factor) =>
        factor == 0
            ? default
            : new(factor * Mean, factor * factor * Variance, factor * factor * factor * Third);
}

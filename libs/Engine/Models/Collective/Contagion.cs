using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.Collective;

internal enum ContagionLaw
{
    Gamma,
    Lognormal,
    InverseGaussian,
}

/// <summary>
/// A random multiplier of mean 1, drawn once a year for all the units that hold this very object.
/// </summary>
internal sealed class Contagion
{
    // That of a gamma or an inverse Gaussian multiplier.
    private const double LightTailReach = 0.7;

    // The trapezoid rule is halved until it has this relative error, or so many nodes to a unit of
    // the score.
    private const double Tolerance = 1e-11;
    private const int MostNodesPerUnit = 64;

    // Of the scores, on either side.
    private const int Extent = 8;

    private readonly ContagionLaw? family;
    private readonly double variance;
    private readonly int stream;
    private readonly ConditionalWeakTable<Frequency, Lazy<TabulatedCount?>> tables = [];

    private Contagion(
        Severity law,
        MultiplierRule rule,
        ContagionLaw? family,
        double variance,
        int stream
    )
    {
        Law = law;
        Rule = rule;
        this.family = family;
        this.variance = variance;
        this.stream = stream;
    }

    public Severity Law { get; }

    public MultiplierRule Rule { get; }

    /// <summary>How far weighting by the multiplier moves its normal score, at most.</summary>
    public double Reach =>
        family switch
        {
            null => 0,
            ContagionLaw.Lognormal => Math.Sqrt(Special.LogOnePlus(variance)),
            _ => LightTailReach,
        };

    /// <param name="stream">Tells it from the model's other multipliers.</param>
    public static Contagion Of(ContagionLaw family, double variance, int stream)
    {
        double logVariance = Special.LogOnePlus(variance);
        Severity law = family switch
        {
            ContagionLaw.Gamma => new Gamma(1 / variance, variance),
            ContagionLaw.Lognormal => new Lognormal(-logVariance / 2, Math.Sqrt(logVariance)),
            _ => new InverseGaussian(1, 1 / variance),
        };
        MultiplierRule rule =
            family == ContagionLaw.Gamma
                ? MultiplierRule.ForGamma(1 / variance)
                : MultiplierRule.ForLaw(law);
        return new Contagion(law, rule, family, variance, stream);
    }

    /// <summary>
    /// Li and Ferrara's (2.8): a beta variable over its mean, which is the largest of the binomial
    /// probabilities.
    /// </summary>
    public static Contagion ForBinomials(double c, double largest, int stream)
    {
        double a = 1 / c;
        double b = (1 - largest) / (c * largest);
        return new Contagion(
            new Beta(a, b).Scaled(1 / largest),
            MultiplierRule.ForBeta(a, b, 1 / largest),
            null,
            c,
            stream
        );
    }

    /// <summary>
    /// The count of a Poisson law whose mean it scales, if that has a closed form.
    /// </summary>
    public Frequency? Mixing(double mean) =>
        mean == 0
            ? new Poisson(0)
            : family switch
            {
                ContagionLaw.Gamma => new NegativeBinomial(1 / variance, variance * mean),
                ContagionLaw.InverseGaussian => PoissonTemperedStable.WithVariance(
                    mean,
                    0.5,
                    variance
                ),
                _ => null,
            };

    /// <summary>
    /// The law of any count whose mean it scales. Null if its table would be too long.
    /// </summary>
    public TabulatedCount? Tabulated(Frequency count) =>
        tables.GetValue(count, own => new(() => TabulatedCount.Of(own, this))).Value;

    /// <summary>
    /// The mean of a probability that depends on it, by the trapezoid rule in its normal score.
    /// </summary>
    public Estimate Expect(Func<double, Estimate> probability)
    {
        var nodes = new Dictionary<double, Estimate>();
        double before = double.NaN;
        for (int perUnit = 1; ; perUnit *= 2)
        {
            IEnumerable<double> scores = Enumerable
                .Range(-Extent * perUnit, (2 * Extent * perUnit) + 1)
                .Select(i => (double)i / perUnit);
            foreach (
                double score in scores.Where(z => !nodes.ContainsKey(z) && Rule.Density(z) > 0)
            )
            {
                nodes[score] = probability(Rule.Value(score));
            }

            double Average(Func<Estimate, double> figure) =>
                nodes.Sum(node => Rule.Density(node.Key) * figure(node.Value))
                / nodes.Keys.Sum(Rule.Density);
            double mean = Average(node => node.Value);
            double error = Average(node => node.Error) + (2 * Special.NormalSurvival(Extent));
            if (
                (perUnit > 2 && Math.Abs(mean - before) <= (Tolerance * mean) + error)
                || perUnit == MostNodesPerUnit
            )
            {
                return new Estimate(mean, error + Math.Abs(mean - before));
            }

            before = mean;
        }
    }

    /// <summary>The mean of a figure that depends on it, which may have jumps and kinks.</summary>
    public double Mean(Func<double, double> figure)
    {
        int last = Extent + (int)Math.Ceiling(3 * Reach);
        double[] scores =
        [
            .. Enumerable.Range(-Extent, Extent + last).Select(score => (double)score),
        ];
        return Integral(Weighted) / Integral(Rule.Density);

        double Weighted(double score) =>
            Rule.Density(score) is > 0 and var density ? density * figure(Rule.Value(score)) : 0;

        // The rough sum spares the far panels an accuracy that the whole does not need.
        double Integral(Func<double, double> function)
        {
            double rough = scores.Sum(function);
            return scores.Sum(score => Quadrature.Of(function, score, score + 1, rough));
        }
    }

    public double Draw(ulong seed, long trial)
    {
        RandomStream random = new StreamFamily(seed, -1L - stream).Of(trial);
        return Law.Sample(ref random);
    }
}

using System.Collections.Concurrent;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A multiplier as a smooth function of a score whose tails are no heavier than a standard
/// normal's. The trapezoid rule in that score converges faster than any power.
/// </summary>
internal abstract class MultiplierRule
{
    public const double FirstSpacing = 1;

    // Beyond any normal score that the rule reaches.
    private const double LeastDensity = 1e-80;

    // A value too small to matter is raised to this, so that no law degenerates.
    private const double LeastValue = 1e-30;

    // With a smaller shape, a law is piled at an end, and its quantile is nearly a step in the
    // normal score.
    private const double PiledShape = 0.2;

    public static MultiplierRule ForLaw(Severity law) => new NormalScore(law);

    /// <summary>For a gamma law of mean 1.</summary>
    public static MultiplierRule ForGamma(double shape) =>
        shape >= PiledShape
            ? ForLaw(new Gamma(shape, 1 / shape))
            : new Stretched(
                shape,
                0,
                log => Math.Exp(log) / shape,
                log => (shape * log) - Math.Exp(log)
            );

    /// <summary>For a beta law times a scale.</summary>
    public static MultiplierRule ForBeta(double a, double b, double scale)
    {
        if (Math.Min(a, b) >= PiledShape)
        {
            return ForLaw(new Beta(a, b).Scaled(scale));
        }

        double centre = Math.Log(Math.Max(a, 1) / Math.Max(b, 1));
        return new Stretched(
            Math.Min(a, b),
            centre,
            logit => scale * Math.Exp(-SoftPlus(-logit)),
            logit => (-a * SoftPlus(-logit)) - (b * SoftPlus(logit))
        );

        static double SoftPlus(double x) =>
            Math.Max(x, 0) + Special.LogOnePlus(Math.Exp(-Math.Abs(x)));
    }

    public abstract double Value(double score);

    /// <summary>Up to a constant factor.</summary>
    public abstract double Density(double score);

    /// <summary>The rising multiples of the spacing that twice the spacing does not have.</summary>
    public double[] Scores(double spacing, double below, double above)
    {
        int first = -(int)(below / spacing);
        return
        [
            .. Enumerable
                .Range(first, (int)(above / spacing) - first + 1)
                .Where(i => spacing == FirstSpacing || i % 2 != 0)
                .Select(i => i * spacing)
                .Where(score => Density(score) > LeastDensity),
        ];
    }

    private sealed class NormalScore(Severity law) : MultiplierRule
    {
        private readonly ConcurrentDictionary<double, double> quantiles = [];

        public override double Value(double score) => quantiles.GetOrAdd(score, Quantile);

        public override double Density(double score) => Math.Exp(-score * score / 2);

        private double Quantile(double score) =>
            Math.Max(
                law.InverseSurvival(
                    Math.Min(Special.NormalSurvival(score), 1 - (Special.Epsilon / 2))
                ),
                LeastValue
            );
    }

    /// <summary>
    /// The multiplier's logarithm or logit is the sinh of the score, as in a double exponential
    /// rule. That spends the nodes where the multiplier changes, and few on the long stretch in
    /// which it is all but at its end.
    /// </summary>
    /// <param name="decay">The slowest rate at which the density of that logarithm falls.</param>
    private sealed class Stretched(
        double decay,
        double centre,
        Func<double, double> value,
        Func<double, double> logDensity
    ) : MultiplierRule
    {
        // By the score 4 the density has fallen by e^-12, which is more than a normal one has.
        private readonly double stretch = Math.Asinh(12 / decay) / 4;

        public override double Value(double score) => Math.Max(value(Log(score)), LeastValue);

        public override double Density(double score) =>
            Math.Exp(logDensity(Log(score)) - logDensity(centre)) * Math.Cosh(stretch * score);

        private double Log(double score) => centre + Math.Sinh(stretch * score);
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>max(X, 0) for a normal X with a positive mean.</summary>
internal sealed class FlooredNormal(double mean, double deviation) : Severity
{
    /// <summary>P(X is at most 0).</summary>
    public double Floored { get; } = Special.NormalSurvival(mean / deviation);

    // From the moments of max(Z, -z), which are small corrections to those of Z.
    public override Cumulants Cumulants
    {
        get
        {
            double z = mean / deviation;
            double density = Density(z);
            Cumulants score = new LayerMoments(
                StandardStopLoss(z),
                1 - (z * density) + (((z * z) - 1) * Floored),
                (((z * z) + 2) * density) - (z * z * z * Floored)
            ).Cumulants.Times(deviation);
            return score with { Mean = mean + score.Mean };
        }
    }

    public override IReadOnlyList<double> Atoms => [.. AtomMasses.Select(atom => atom.Value)];

    public override IReadOnlyList<Atom> AtomMasses =>
        Floored > Special.Epsilon ? [new Atom(0, Floored)] : [];

    public override bool IsDiscrete => false;

    public override double Survival(double x) =>
        x < 0 ? 1 : Special.NormalSurvival((x - mean) / deviation);

    public override double InverseSurvival(double probability) =>
        Math.Max(mean - MathNet.Numerics.Distributions.Normal.InvCDF(0, deviation, probability), 0);

    public override void InvertSurvival(Span<double> values)
    {
        Kernel.Apply(default(InverseNormalKernel), values);
        foreach (ref double value in values)
        {
            value = Math.Max(mean + (deviation * value), 0);
        }
    }

    // On either side of the mean only the small tail's integral is differenced.
    public override double Integral(double from, double to)
    {
        double middle = Math.Clamp(mean, from, Math.Max(from, to));
        double below = middle - from - (Tail(middle) - Tail(from));
        return below + (Tail(middle) - Tail(to));
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    private static double Density(double z) => Math.Exp((-z * z / 2) - Special.HalfLogTwoPi);

    // E[max(Z - z, 0)], for z from 0 on.
    private static double StandardStopLoss(double z) =>
        double.IsFinite(z) ? Density(z) * Math.Max(1 - (z * Special.MillsRatio(z)), 0) : 0;

    private double Tail(double x) => deviation * StandardStopLoss(Math.Abs(x - mean) / deviation);
}

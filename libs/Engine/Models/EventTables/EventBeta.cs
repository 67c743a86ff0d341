using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.EventTables;

/// <summary>The loss that one event causes one unit, as a table gives it.</summary>
/// <param name="Deviation">0 for a constant. At <see cref="MostDeviation"/> the loss is nothing or the whole exposure.</param>
internal readonly record struct EventRow(int Unit, int Cell, double Mean, double Deviation, double Exposure)
{
    public bool IsUncertain => Deviation > 0;

    public bool IsBeta => IsUncertain && Deviation < MostDeviation;

    /// <summary>No law between 0 and the exposure with this mean varies more.</summary>
    public double MostDeviation => Math.Sqrt(Mean * Math.Max(Exposure - Mean, 0));

    /// <summary>The sum of the beta law's two shapes.</summary>
    public double Concentration => Math.Max((Mean * (Exposure - Mean) / (Deviation * Deviation)) - 1, 1e-16);

    public double A => Concentration * Mean / Exposure;

    public double B => Concentration * (Exposure - Mean) / Exposure;

    public Cumulants Cumulants
        => new(Mean, Deviation * Deviation, IsUncertain ? 2 * Deviation * Deviation * (Exposure - (2 * Mean)) / (Concentration + 2) : 0);

    public double ChanceOfLoss => Mean == 0 ? 0 : IsUncertain && !IsBeta ? Mean / Exposure : 1;

    public LossSize Size => !IsUncertain ? LossSize.Constant(Mean) : new LossSize(IsBeta ? new EventBeta(this) : new Discrete([0, Exposure], [Exposure - Mean, Mean]));

    public double Sample(ref RandomStream stream)
    {
        if (!IsBeta)
        {
            return IsUncertain ? Quantile(Chance.Of(stream.NextUniform())) : Mean;
        }

        double part = LogGamma(A, ref stream);
        return Exposure / (1 + Kernel.Exp(LogGamma(B, ref stream) - part));
    }

    /// <summary>Of an uncertain loss.</summary>
    public double Quantile(Chance rank) => Exposure * (IsBeta ? new BetaTails(A, B).Quantile(rank).Below : rank.Above < ChanceOfLoss ? 1 : 0);

    // A gamma variable of a tiny shape underflows, but its logarithm does not.
    private static double LogGamma(double shape, ref RandomStream stream)
        => Kernel.Log(Variates.Gamma(ref stream, shape + 1)) + (Kernel.Log(stream.NextUniform()) / shape);
}

/// <summary>Secondary uncertainty as a severity: a beta law on the exposure.</summary>
internal sealed class EventBeta(EventRow row) : ContinuousSeverity
{
    private readonly BetaTails tails = new(row.A, row.B);

    public override Cumulants Cumulants => row.Cumulants;

    public double Moment(int order) => Enumerable.Range(0, order).Aggregate(1.0, (product, k) => product * row.Exposure * (row.A + k) / (row.Concentration + k));

    public override double Survival(double x) => tails.At(Share(x)).Above;

    public override double LimitedMean(double x)
    {
        Chance at = tails.At(Share(x));
        return (row.Mean * at.Below) - Lean(x) + (x * at.Above);
    }

    public override double StopLoss(double x) => Math.Max(((row.Mean - x) * Survival(x)) + Lean(x), 0);

    public override double DrawsFor(double claims) => 40 * claims;

    public override void SampleSums(ReadOnlySpan<long> counts, Span<RandomStream> streams, Span<double> sums, CancellationToken cancellation)
    {
        sums.Clear();
        for (int trial = 0; trial < counts.Length; trial++)
        {
            for (long left = counts[trial]; left > 0; left--)
            {
                cancellation.ThrowIfCancellationRequested();
                sums[trial] += row.Sample(ref streams[trial]);
            }
        }
    }

    private Chance Share(double x) => new(x / row.Exposure, (row.Exposure - x) / row.Exposure);

    // E[X - mean; X > x].
    private double Lean(double x) => Share(x).IsEnd ? 0 : row.Exposure * tails.Term(Share(x)) / row.Concentration;
}

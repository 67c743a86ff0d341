using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>The loss that one event causes one unit, as a table gives it.</summary>
/// <param name="Deviation">
/// 0 for a constant. At <see cref="MostDeviation"/> the loss is nothing or the whole exposure.
/// </param>
internal readonly record struct EventRow(
    int Unit,
    int Cell,
    double Mean,
    double Deviation,
    double Exposure
)
{
    private const double LeastConcentration = 1e-16;

    public bool IsUncertain => Deviation > 0;

    public bool IsBeta => IsUncertain && Deviation < MostDeviation;

    /// <summary>No law between 0 and the exposure with this mean varies more.</summary>
    public double MostDeviation => Math.Sqrt(Mean * Math.Max(Exposure - Mean, 0));

    /// <summary>The sum of the beta law's two shapes.</summary>
    public double Concentration =>
        Math.Max((Mean * (Exposure - Mean) / (Deviation * Deviation)) - 1, LeastConcentration);

    public double A => Concentration * Mean / Exposure;

    public double B => Concentration * (Exposure - Mean) / Exposure;

    public Cumulants Cumulants =>
        new(
            Mean,
            Deviation * Deviation,
            IsUncertain
                ? 2 * Deviation * Deviation * (Exposure - (2 * Mean)) / (Concentration + 2)
                : 0
        );

    public double ChanceOfLoss =>
        this switch
        {
            { Mean: 0 } => 0,
            { IsUncertain: true, IsBeta: false } => Mean / Exposure,
            _ => 1,
        };

    public LossSize Size =>
        this switch
        {
            { IsUncertain: false } => LossSize.Constant(Mean),
            { IsBeta: true } => new LossSize(new EventBeta(this)),
            _ => new LossSize(new Discrete([0, Exposure], [Exposure - Mean, Mean])),
        };

    /// <summary>
    /// The loss of which these are fixed shares, whose deviations add up. None for a lone row.
    /// </summary>
    public static EventRow WholeOf(EventRow[] shares)
    {
        if (shares.Length < 2)
        {
            return default;
        }

        EventRow whole = shares[0] with
        {
            Mean = shares.Sum(row => row.Mean),
            Deviation = shares.Sum(row => row.Deviation),
            Exposure = shares.Sum(row => row.Exposure),
        };
        bool isAtLimit = whole.IsUncertain && !(whole.IsBeta && shares.Any(row => row.IsBeta));
        return isAtLimit ? whole with { Deviation = whole.MostDeviation } : whole;
    }

    public EventRow Times(double scale)
    {
        EventRow scaled = this with
        {
            Mean = scale * Mean,
            Exposure = scale * Exposure,
            Deviation = 0,
        };
        if (IsBeta)
        {
            return scaled with { Deviation = scale * Deviation };
        }

        // The greatest deviation is worked out anew, so that rounding cannot take it past its
        // bound.
        return IsUncertain ? scaled with { Deviation = scaled.MostDeviation } : scaled;
    }

    public double Sample(ref RandomStream stream)
    {
        if (IsBeta)
        {
            return Exposure * Variates.Beta(ref stream, A, B);
        }

        return IsUncertain ? Quantile(Chance.Of(stream.NextUniform())) : Mean;
    }

    /// <summary>Of an uncertain loss.</summary>
    public double Quantile(Chance rank)
    {
        if (IsBeta)
        {
            return Exposure * new BetaTails(A, B).Quantile(rank).Below;
        }

        return rank.Above < ChanceOfLoss ? Exposure : 0;
    }
}

/// <summary>Secondary uncertainty as a severity: a beta law on the exposure.</summary>
internal sealed class EventBeta(EventRow row) : ContinuousSeverity
{
    // Its cost in plain draws.
    private const int DrawsPerClaim = 40;

    private readonly IncompleteBeta function = new(row.A, row.B);

    public override Cumulants Cumulants => row.Cumulants;

    public override double Largest => row.Exposure;

    public override double RawMoment(int order) =>
        Enumerable
            .Range(0, order)
            .Aggregate(1.0, (product, k) =>
                product * row.Exposure * (row.A + k) / (row.Concentration + k)
            );

    public override double Survival(double x) => At(x).Upper;

    public override double LimitedMean(double x)
    {
        BetaSides at = At(x);
        return (row.Mean * at.Lower) - Lean(at) + (x * at.Upper);
    }

    public override double StopLoss(double x)
    {
        BetaSides at = At(x);
        return Math.Max(((row.Mean - x) * at.Upper) + Lean(at), 0);
    }

    public override double DrawsFor(double claims) => DrawsPerClaim * claims;

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = row.Sample(ref stream);
        }
    }

    private BetaSides At(double x) =>
        function.At(x / row.Exposure, (row.Exposure - x) / row.Exposure);

    // E[X - mean; X > x].
    private double Lean(BetaSides at) => row.Exposure * at.Term / row.Concentration;
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Reinsurance;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>What a treaty comes to in a year.</summary>
/// <param name="Exhaustion">Null if it has no yearly maximum.</param>
/// <param name="Reinstated">The expected reinstatement premiums for a premium of 1.</param>
internal sealed record TreatyOutcome(
    Estimate Recovery,
    Estimate StandardDeviation,
    Estimate Attachment,
    Estimate? Exhaustion,
    Estimate Reinstated
)
{
    /// <summary>The errors are standard errors.</summary>
    public bool IsSampled { get; init; }

    public Estimate PurePremium => Treaty.PurePremium(Recovery, Reinstated);

    /// <summary>What is paid for it in a year on average, reinstatements included.</summary>
    /// <param name="premium">0 for the pure one, at which it costs what it recovers.</param>
    public Estimate Cost(double premium) =>
        premium > 0
            ? new Estimate(premium * (1 + Reinstated.Value), premium * Reinstated.Error)
            : Recovery;

    public static TreatyOutcome Of(PlacedTreaty treaty, SumUnderTerms layer)
    {
        bool isShare = treaty.Yearly.IsProportional;
        IAnalyticModel recoveries = layer.Paid(isShare ? Payout.Whole : treaty.Yearly);
        double share = isShare ? treaty.Yearly.FinalSlope : 1;
        double most = treaty.YearlyMaximum;
        return new TreatyOutcome(
            MeanOf(recoveries, share),
            WithError(share * recoveries.Cumulants.StandardDeviation, recoveries.SpreadError),
            layer.ChanceOfAny(treaty.Yearly),
            double.IsFinite(most) ? layer.ChanceOfAll(treaty.Yearly, most) : null,
            treaty.Reinstated.IsSameAs(Payout.Nothing)
                ? default
                : MeanOf(layer.Paid(treaty.Reinstated), 1)
        );
    }

    /// <summary>The expected recovery less the expected reinstatement premiums.</summary>
    public static Estimate CededOf(PlacedTreaty treaty, SumUnderTerms layer) =>
        treaty.Ceded.IsProportional
            ? MeanOf(layer.Paid(Payout.Whole), treaty.Ceded.FinalSlope)
            : MeanOf(layer.Paid(treaty.Ceded), 1);

    private static Estimate MeanOf(IAnalyticModel model, double share) =>
        WithError(
            share == 0 ? 0 : share * (model.Cumulants.Mean + CertainShift.SumOf(model)),
            model.MomentError
        );

    private static Estimate WithError(double value, double relative) =>
        new Estimate(value, 0).WithErrorAtLeast(relative * value);
}

/// <summary>Sums over years of what one treaty recovers.</summary>
internal sealed class TreatyTally(PlacedTreaty treaty)
{
    private readonly PowerSums recoveries = new();
    private readonly PowerSums reinstated = new();
    private readonly double exhausting = treaty.YearlyMaximum * (1 - Special.Dust);
    private long attached;
    private long exhausted;

    public void Add(double layerSum)
    {
        if (layerSum > 0 && treaty.Yearly.Of(layerSum) is > 0 and var recovery)
        {
            recoveries.Add(recovery);
            reinstated.Add(treaty.Reinstated.Of(layerSum));
            attached++;
            exhausted += recovery >= exhausting ? 1 : 0;
        }
    }

    public void Add(TreatyTally other)
    {
        recoveries.Add(other.recoveries);
        reinstated.Add(other.reinstated);
        attached += other.attached;
        exhausted += other.exhausted;
    }

    public TreatyOutcome Outcome(long years)
    {
        // Years too rare for the sample could each recover a whole limit.
        double limit = Math.Min(
            treaty.Terms.Each.MostPaid * treaty.Terms.Yearly.Share,
            treaty.YearlyMaximum
        );
        double unseen = double.IsFinite(limit) ? limit / years : 0;
        return new TreatyOutcome(
            recoveries.Mean(years).WithErrorAtLeast(unseen),
            recoveries.StandardDeviation(years),
            QueryTrials.Share(attached, years),
            double.IsFinite(exhausting) ? QueryTrials.Share(exhausted, years) : null,
            reinstated.Mean(years)
        )
        {
            IsSampled = true,
        };
    }

    public long Attached => attached;
}

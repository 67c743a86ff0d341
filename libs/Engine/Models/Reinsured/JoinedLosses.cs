using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.Combined;
using ShockPlatform.Engine.Models.PointProcesses;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>
/// Puts a model that is made of others through treaties, by putting those through them.
/// </summary>
internal static class JoinedLosses
{
    /// <summary>Null if the model or the terms do not allow it.</summary>
    public static ILossModel? Under(ILossModel gross, EventTerms terms) =>
        gross switch
        {
            Reseeded reseeded => ExactEvents.Under(reseeded.Inner, terms),
            ProcessModel process when terms.IsProportional => ExactEvents.Under(
                process.Inner,
                terms
            ),
            WithCertainLosses certain => Under(certain, terms),
            SplitUnits split when terms.SeesOnlySums => Under(split, terms),
            IndependentSum sum when Paid(PartsOf(sum.Parts, terms)) is { } parts =>
                new IndependentSum(parts),
            CombinedModel combined => Under(combined, terms),
            _ => null,
        };

    private static WithCertainLosses? Under(WithCertainLosses gross, EventTerms terms) =>
        !gross.CanGain
        && LoneLosses.PayoutsOf(gross, terms) is { } payouts
        && ExactEvents.Under(gross.Rest, terms) is { } rest
            ? new WithCertainLosses(
                rest,
                [.. gross.Amounts.Zip(payouts, (amount, payout) => payout.Tidily(amount))]
            )
            : null;

    private static SplitUnits? Under(SplitUnits gross, EventTerms terms)
    {
        int[] firstParts = gross.Starts[..^1];
        bool keepsTogether = firstParts
            .Zip(gross.Starts[1..])
            .All(parts =>
                Enumerable
                    .Range(parts.First, parts.Second - parts.First)
                    .All(part => terms.TreatsAlike(parts.First, part))
            );
        return keepsTogether && ExactEvents.Under(gross.Whole, terms.On(firstParts)) is { } whole
            ? gross.Of(whole)
            : null;
    }

    // A copula joins the parts' totals. It still holds if each total keeps its order, and plays no
    // part if only one is left.
    private static ILossModel? Under(CombinedModel gross, EventTerms terms)
    {
        Part[] own = PartsOf([.. gross.Parts.Select(part => part.Model)], terms);
        if (Paid(own) is not { } parts)
        {
            return null;
        }

        if (gross.IsIndependent || parts.Count(part => part is not NoLoss) < 2)
        {
            return new IndependentSum(parts);
        }

        return own.All(part => part.Share is not null) ? gross.With(parts) : null;
    }

    private static ILossModel[]? Paid(Part[] parts)
    {
        ILossModel[] paid = [.. parts.Select(part => part.Paid()).OfType<ILossModel>()];
        return paid.Length == parts.Length ? paid : null;
    }

    // Null unless the terms take the same share of all of a part's losses.
    private static double? CommonShare(EventTerms terms, ILossModel part)
    {
        if (LoneLosses.PayoutsOf(part, terms) is not [var first, ..] payouts)
        {
            return null;
        }

        bool isCommon = payouts.All(payout =>
            payout.IsProportional && payout.FinalSlope == first.FinalSlope
        );
        return isCommon ? first.FinalSlope : null;
    }

    private static Part[] PartsOf(IReadOnlyList<ILossModel> models, EventTerms terms) =>
        [
            .. IndependentSum
                .FirstUnits(models)
                .Zip(models, (first, model) =>
                    new Part(model, terms.On(Enumerable.Range(first, model.UnitCount)))
                ),
        ];

    /// <summary>One model of a sum, with the terms on its own units.</summary>
    private sealed record Part(ILossModel Model, EventTerms Terms)
    {
        public double? Share { get; } = CommonShare(Terms, Model);

        public ILossModel? Paid() =>
            Share switch
            {
                0 => new NoLoss(Model.UnitCount),
                1 => Model,
                _ => ExactEvents.Under(Model, Terms),
            };
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// Prices a total from equally likely trials: a simulation's, or a table's years. The values are
/// exact for those trials, and the errors are standard errors.
/// </summary>
internal sealed class SamplePricer(ITrialSampler sampler, long trials, Workers workers)
{
    private readonly RankedSample sample = new(new QueryTrials(trials, workers).Totals(sampler));

    public long Trials => trials;

    public Priced Price(PriceTerms terms) => WithErrors(Quote(terms), terms);

    /// <summary>With their allocations, all from one replay of the trials.</summary>
    /// <param name="units">Sums the model's units to those that are priced.</param>
    public Priced[] Allocate(IReadOnlyList<PriceTerms> terms, ILossModel model, Partition? units)
    {
        SampleQuote[] quotes = [.. terms.Select(Quote)];
        var allocator = new SampleAllocator(sample, quotes, model, units);
        TrialReplay.Each(
            sampler,
            sample.Totals.Length,
            model.DrawsPerTrial,
            trial => model.CanGain || sample.Totals[trial] > 0,
            allocator.Add,
            workers
        );
        return
        [
            .. quotes
                .Zip(terms, WithErrors)
                .Select(
                    (price, i) =>
                        price with
                        {
                            Units = price.HasAllocation ? allocator.Premiums(i) : null,
                        }
                ),
        ];
    }

    private SampleQuote Quote(PriceTerms terms) =>
        new(
            terms.Quote(sample.Whole.Capped(terms)),
            [
                .. workers.InOrder(RankedSample.Groups, group =>
                    terms.Quote(sample.Replicates[group].Capped(terms))
                ),
            ]
        );

    private Priced WithErrors(SampleQuote quotes, PriceTerms terms)
    {
        Quote whole = quotes.Whole;
        var assets = new Estimate(
            whole.Law.Assets,
            terms.HasMaximum ? 0 : QuantileError(terms.AssetLevel)
        );
        Estimate premium = Of(quote => quote.Premium)
            .WithErrorAtLeast(assets.Error * whole.Distortion.Of(1 - terms.AssetLevel));
        double unseen = terms.HasMaximum ? Unseen(whole) : 0;
        return new Priced(
            premium with
            {
                Error = double.Hypot(premium.Error, unseen) + terms.ErrorFromParameter(whole),
            },
            Of(quote => quote.ExpectedLoss),
            assets,
            terms.Parameter ?? Of(quote => quote.Distortion.Parameter)
        );

        Estimate Of(Func<Quote, double> figure) =>
            new(figure(whole), RankedSample.StandardError([.. quotes.Replicates.Select(figure)]));
    }

    // The same as for the total's VaR.
    private double QuantileError(double level)
    {
        var ranks = new TailRanks(trials, level);
        return ranks
            .Figures(TailTrial.Worst(sample.Rising, ranks.Needed), oneLoss: 0, hasMean: false)
            .ValueAtRisk.Error;
    }

    // One more trial could be twice the worst so far. The cost of capital is due on all that is
    // possible, however rare.
    private double Unseen(Quote quote)
    {
        double worst = sample.Rising[^1];
        double room = Math.Max(quote.Law.Assets - worst, 0);
        bool countsAll = worst <= 0 || quote.Distortion.Family == DistortionFamily.CostOfCapital;
        return (countsAll ? room : Math.Min(room, worst)) * quote.Distortion.Of(1.0 / trials);
    }
}

/// <param name="Replicates">Without each group of trials.</param>
internal sealed record SampleQuote(Quote Whole, Quote[] Replicates);

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Prices;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Prices;

/// <param name="Treaties">Their premiums, in the model's order.</param>
internal sealed record NamedPrice(string Name, Price Asked, Priced Total, Estimate[] Treaties);

/// <summary>
/// Computes a job's prices. The total's follow the job's method, and a treaty's are exact wherever
/// its recoveries allow.
/// </summary>
/// <param name="job">With its prices checked and its method chosen.</param>
/// <param name="at">The place of its prices.</param>
internal sealed class JobPrices(Job job, NamedModel named, Field at, AnswerContext context)
{
    // A price holds all of its trials in memory.
    private const long MostTrials = 10_000_000;

    // Allocations are less accurate than their total, as contributions are.
    private const double UnitLeeway = 10;

    private readonly Dictionary<ILossModel, SamplePricer> samples = [];
    private readonly Dictionary<ILossModel, GridPricer> grids = [];

    private Entry[] Entries =>
        field ??= [
            .. job
                .Prices.OrderBy(entry => entry.Key, StringComparer.Ordinal)
                .Select(entry => new Entry(entry.Key, entry.Value, at[entry.Key])),
        ];

    private bool IsSimulated => job.Method == Method.Simulation;

    /// <summary>In the order of their names.</summary>
    /// <exception cref="BadInputException">No parameter reaches a target return.</exception>
    public NamedPrice[] All()
    {
        Priced[] totals = [.. Entries.Zip(Allocated(), CheckedTotal)];
        Estimate[][] treaties = OfTreaties([.. totals.Select(total => total.Parameter)]);
        return
        [
            .. Entries.Select(
                (entry, i) => new NamedPrice(entry.Name, entry.Price, totals[i], treaties[i])
            ),
        ];
    }

    /// <summary>
    /// The treaties' premiums alone: by the price's name, and then in the model's order. The total
    /// is priced only for a target return.
    /// </summary>
    /// <exception cref="BadInputException">No parameter reaches a target return.</exception>
    public Estimate[][] OfTreaties() =>
        OfTreaties([
            .. Entries.Select(entry =>
                entry.Terms.Parameter
                ?? CheckedTotal(entry, Price(named.Model, entry.Terms, IsSimulated)).Parameter
            ),
        ]);

    private Estimate[][] OfTreaties(Estimate[] parameters)
    {
        Estimate[][] premiums = [.. Entries.Select(_ => new Estimate[named.Treaties.Count])];
        foreach ((int t, NamedTreaty treaty) in named.Treaties.Index())
        {
            samples.Clear();
            grids.Clear();
            foreach ((int i, Entry entry) in Entries.Index())
            {
                premiums[i][t] = OfTreaty(treaty, entry, parameters[i]);
            }
        }

        return premiums;
    }

    private Estimate OfTreaty(NamedTreaty treaty, Entry entry, Estimate parameter)
    {
        ILossModel model = treaty.Recoveries;
        PriceTerms terms = entry.Terms with
        {
            Parameter = parameter,
            Maximum = treaty.YearlyMaximum,
        };
        Priced price = Price(model, terms, isSimulated: false);
        string subject = $"{entry.At.Path} of the treaty {Fault.Quote(treaty.Name)}";
        if (IsOnGrids(model, isSimulated: false))
        {
            // The error of a parameter that was found is no fault of the treaty's grid.
            WarnOfTolerance(
                entry.Price.HasParameter ? price.Premium : default,
                price.Premium.Value,
                subject
            );
        }
        else if (model.Years is null)
        {
            context.Warn(
                WarningCode.Simulated,
                $"The prices of the treaty {Fault.Quote(treaty.Name)} are estimated from "
                    + $"{samples[model].Trials:N0} trials, and their errors are standard errors."
            );
        }

        if (
            !terms.HasMaximum
            && price.Premium.Value + price.Premium.Error
                < (1 - context.Tolerance) * model.Moments.Mean
        )
        {
            context.Warn(
                WarningCode.LeftOut,
                $"{subject} is below its expected recovery. The treaty has no yearly maximum, so "
                    + $"only its recoveries up to their VaR at {terms.AssetLevel}, "
                    + $"{price.Assets.Value:G6}, are priced. Raise the assetLevel, or give it an "
                    + "aggregateLimit."
            );
        }

        return price.Premium;
    }

    private Priced[] Allocated()
    {
        ILossModel model = named.Model;
        PriceTerms[] terms = [.. Entries.Select(entry => entry.Terms)];

        // The members of a pool may share the model's only unit.
        if (named.UnitNames.Count == 1 || model.UnitMeans.Length == 1)
        {
            return Array.ConvertAll(terms, one => Undivided(Price(model, one, IsSimulated)));
        }

        if (!IsOnGrids(model, IsSimulated))
        {
            return Sample(model, IsSimulated).Allocate(terms, model, named.Units);
        }

        var allocator = new GridAllocator(
            model.Analytic.Required,
            ToUnits,
            context.Tolerance,
            context.Workers
        );
        return Array.ConvertAll(terms, one => Grids(model).Price(one, allocator));
    }

    private double[] ToUnits(double[] byEngineUnit) =>
        named.Units?.Sum(byEngineUnit) ?? byEngineUnit;

    private Priced Undivided(Priced price)
    {
        int count = named.UnitNames.Count;
        return price with
        {
            Units = new EstimateColumn(
                [.. Enumerable.Repeat(price.Premium.Value / count, count)],
                [.. Enumerable.Repeat(price.Premium.Error / count, count)]
            ),
        };
    }

    private static bool IsOnGrids(ILossModel model, bool isSimulated) =>
        !isSimulated && model.Years is null && model.Analytic.Value is not null;

    private Priced Price(ILossModel model, PriceTerms terms, bool isSimulated) =>
        IsOnGrids(model, isSimulated)
            ? Grids(model).Price(terms, allocation: null)
            : Sample(model, isSimulated).Price(terms);

    private GridPricer Grids(ILossModel model) =>
        grids[model] = grids.GetValueOrDefault(model)
            ?? new GridPricer(model.Analytic.Required, context.Tolerance, context.Workers);

    private SamplePricer Sample(ILossModel model, bool isSimulated) =>
        samples[model] = samples.GetValueOrDefault(model)
            ?? (
                model.Years is { } years && !isSimulated
                    ? new SamplePricer(years.Totals, years.Count, context.Workers)
                    : new SamplePricer(model.Sampler(context.Seed), Trials(model), context.Workers)
            );

    // The job's own trials where it fixes plain ones. A price rests on the whole law, which an
    // importance sample neglects.
    private long Trials(ILossModel model) =>
        IsSimulated
        && job.Simulation is { HasTrials: true, HasTargetError: false, ImportanceSampling: false }
            ? Math.Min(job.Simulation.Trials, MostTrials)
            : QueryTrials.For(model.DrawsPerTrial, context.Workers).Count;

    private Priced CheckedTotal(Entry entry, Priced price)
    {
        if (
            entry.Price.HasTargetReturn
            && !PriceTerms.LeavesCapital(price.Assets.Value, price.ExpectedLoss.Value)
        )
        {
            throw entry
                .At["targetReturn"]
                .Refusal(
                    $"no parameter reaches it. The assets at level {entry.Price.AssetLevel} are "
                        + $"{price.Assets.Value:G6}, which is the least that can be lost, so "
                        + "there is no capital to earn a return. Raise the assetLevel, or give a "
                        + "parameter."
                );
        }

        if (samples.TryGetValue(named.Model, out SamplePricer? sample))
        {
            WarnOfTrials(entry, sample.Trials);
            price = named.Model.Reordering is { } reordering
                ? price.Widened(reordering, entry.Price.AssetLevel, sample.Trials)
                : price;
        }
        else
        {
            WarnOfTolerance(price.Premium, SizeOf(price), entry.At.Path);
            WarnOfUnits(entry, price);
        }

        if (!price.HasAllocation && named.UnitNames.Count > 1)
        {
            context.Warn(
                WarningCode.LeftOut,
                $"{entry.At.Path} is not allocated to the units, because its assets are negative. "
                    + "Raise its assetLevel."
            );
        }

        return price;
    }

    private void WarnOfTrials(Entry entry, long trials)
    {
        if (IsSimulated && trials != job.Simulation.Trials)
        {
            context.WarnOfSimulation(at, trials);
        }

        if (!SimulationEngine.HasEnoughTail(trials, entry.Price.AssetLevel))
        {
            context.Warn(
                WarningCode.TooFewTrials,
                $"Only {trials * (1 - entry.Price.AssetLevel):0.##} of {trials:N0} "
                    + $"{(IsSimulated ? "trials" : "years")} lie beyond the assets of "
                    + $"{entry.At.Path}, so its errors are unreliable. Use more, or lower its "
                    + "assetLevel."
            );
        }
    }

    // Gains may take a premium to 0, however large the losses are.
    private double SizeOf(Priced price) =>
        named.Model.CanGain
            ? price.Premium.Value - Math.Min(CertainShift.SumOf(named.Model.Analytic.Required), 0)
            : price.Premium.Value;

    private void WarnOfTolerance(Estimate premium, double size, string subject)
    {
        if (premium.Error > context.Tolerance * size)
        {
            context.Warn(
                WarningCode.ToleranceNotMet,
                $"{subject} does not meet the tolerance {context.Tolerance}: it is "
                    + $"{premium.Value:G6} with an error of about {premium.Error:G2}."
            );
        }
    }

    private void WarnOfUnits(Entry entry, Priced price)
    {
        double worst = price.Units?.Errors.Max() ?? 0;
        if (worst > UnitLeeway * Math.Max(context.Tolerance * SizeOf(price), price.Premium.Error))
        {
            context.Warn(
                WarningCode.UncertainContributions,
                $"The units' premiums of {entry.At.Path} miss the tolerance: their errors are up "
                    + $"to {worst:G2}. Its total is not affected."
            );
        }
    }

    private sealed record Entry(string Name, Price Price, Field At)
    {
        public PriceTerms Terms =>
            new(
                Price.Distortion switch
                {
                    PriceDistortion.ProportionalHazard => DistortionFamily.ProportionalHazard,
                    PriceDistortion.Wang => DistortionFamily.Wang,
                    PriceDistortion.Dual => DistortionFamily.Dual,
                    PriceDistortion.TailValueAtRisk => DistortionFamily.TailValueAtRisk,
                    _ => DistortionFamily.CostOfCapital,
                },
                Price.HasParameter ? new Estimate(Price.Parameter, 0) : null,
                Price.TargetReturn,
                Price.AssetLevel
            );
    }
}

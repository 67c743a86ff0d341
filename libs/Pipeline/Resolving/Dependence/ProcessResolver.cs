using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Engine.Models.PointProcesses;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving.Shocks;

namespace ShockPlatform.Pipeline.Resolving.Dependence;

internal static class ProcessResolver
{
    private const string SharedName = "shared";
    private const int MostUnits = 1000;
    private const double MostLosses = 1e6;

    private static readonly Bounds Periods = new(1, 1000, "a number of periods");

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(PointProcessModel model, Field at, ModelContext context)
    {
        if (model.Units.Count is 0 or > MostUnits)
        {
            at["units"].Report($"has {model.Units.Count:N0} entries. Give from 1 to {MostUnits:N0} units, each with a name and a rate.");
            return null;
        }

        TextColumn names = UniqueNames.Of(model.Units.Select(unit => unit.Name), at["units"]);
        SharedCounts shared = ResolveShared(model, new UnitLookup(names), at["shared"], context);
        ProcessLine[] lines = [.. model.Units.Select((unit, j) => ResolveLine(unit, j, model.Shared?.Keep.ContainsKey(unit.Name) ?? false, at["units"][j], context))];
        var process = new PointProcess(context.Horizon, lines, shared, ResolveTimes(model, at["shared"]["timeCopula"]), null);
        if (process.ExpectedLosses + shared.Events > MostLosses)
        {
            at.Report($"has {process.ExpectedLosses + shared.Events:G3} events within the horizon, past the limit of {MostLosses:N0}. For the total alone use collective or commonShock.");
        }

        CountTable[][]? periods = ResolvePeriods(model, lines, at["periods"], context);
        ResolvedCopula? copula = model.CountCopula is null ? null : CountCopulaResolver.ResolveCopula(model.CountCopula, periods, lines.Length, at["countCopula"], context);
        var export = ProcessExport.Check(model, process, names, at);
        if (at.Source.Faults.Count > 0)
        {
            return null;
        }

        CoupledCountsModel? coupled = copula is null ? null : new(copula.Copula, periods!, Array.ConvertAll(lines, line => line.Size), shared, context.Cancellation);
        process = process with { Coupled = coupled };
        NamedModel totals = coupled is null ? AsShocks(process, names, context) : new NamedModel(coupled, names, [])
        {
            WhyNotAnalytic = coupled.WhyNotAnalytic,
            Queries = new CountQueries(coupled, new UnitLookup(names)).Bind,
        };
        var queries = new ProcessQueries(process, new UnitLookup(names), context.Job.Simulation);
        return totals with
        {
            Queries = (query, field) => query.WindowCorrelation is not null || query.RuinProbability is not null ? queries.Bind(query, field) : totals.Queries!(query, field),
            Facts = CountCopulaResolver.Facts(copula),
            Attachments = export is null ? [] : [new Attachment("events.csv", (stream, answer) => export.Write(process, stream, answer))],
        };
    }

    // Over the whole horizon, times play no part: a shared event is a shock with independent triggers.
    private static NamedModel AsShocks(PointProcess process, TextColumn names, ModelContext context)
    {
        var builder = new ShockBookBuilder(Array.ConvertAll(process.Lines, line => new ShockUnit(1, line.Size)));
        builder.AddShock(0, process.Shared.Events / process.Horizon, TriggerKind.Independent, process.Shared.Keep.Select((keep, j) => new Exposure(j, keep)));
        foreach ((int j, ProcessLine line) in process.Lines.Index())
        {
            builder.AddOwn(1, j, line.OwnEvents / process.Horizon);
        }

        var sources = new TextColumn();
        sources.IndexOrAdd(SharedName);
        sources.IndexOrAdd(ShockResolver.OwnEvents);
        ShockBook book = builder.Build(process.Horizon) with { Recurses = context.Job.Analytic.Algorithm == Algorithm.Recursion };
        IShockModel engine = IShockModel.Of(book, context.Cancellation);
        var shocks = new NamedShocks(book, names, new Partition(builder.UnitOfCell, names.Count), [new("shock", sources, new Partition(builder.ShockOfCell, 2))], shock => sources[shock]);
        var queries = new ShockQueries(engine, shocks, new ShockExports(engine, shocks, []), context.Cancellation);
        return new NamedModel(engine, names, shocks.Groupings)
        {
            Units = shocks.Units,
            WhyNotAnalytic = engine.WhyNotAnalytic,
            Queries = (query, field) => (query.Correlation ?? query.Covariance ?? query.JointProbability ?? query.Moment ?? (object)query.MomentFitQuantile) is null
                ? null
                : queries.Bind(query, field),
        };
    }

    private static SharedCounts ResolveShared(PointProcessModel model, UnitLookup units, Field at, ModelContext context)
    {
        var keep = new double[model.Units.Count];
        if (model.Shared is not { } shared)
        {
            return new SharedCounts(0, keep);
        }

        if (shared.Keep.Count == 0)
        {
            shared.Keep.Add(model.Units.Where(unit => !string.IsNullOrWhiteSpace(unit.Name)).DistinctBy(unit => unit.Name).ToDictionary(unit => unit.Name, _ => 1.0));
        }

        foreach ((int unit, double probability) in units.Numbers(shared.Keep, at["keep"], Bounds.Probability, mayBeEmpty: true) ?? [])
        {
            keep[unit] = probability;
        }

        return new SharedCounts(at["rate"].Required(shared.HasRate, shared.Rate, ShockResolver.Rate) * context.Horizon * context.Stress.RateScale(SharedName), keep);
    }

    // A matrix has a row for each unit. Any other copula has a coordinate for each unit that keeps events.
    private static Engine.Copulas.Copula ResolveTimes(PointProcessModel model, Field at)
    {
        if (model.Shared?.TimeCopula is not { } copula)
        {
            return FrechetMixture.Independent;
        }

        if (model.Shared.Rate == 0 || model.Shared.Keep.Count(keep => keep.Value > 0) < 2)
        {
            at.Source.Warnings.Add($"{at.Path} has no effect: no shared event reaches two units.");
        }

        bool hasMatrix = (copula.Gaussian?.Correlation ?? copula.StudentT?.Correlation)?.Count > 0;
        int dimension = hasMatrix ? model.Units.Count : Math.Max(model.Shared.Keep.Count(keep => keep.Value > 0), 2);
        return new CopulaResolver(dimension).Resolve(copula, at)?.Copula ?? FrechetMixture.Independent;
    }

    private static ProcessLine ResolveLine(ProcessUnit unit, int index, bool keepsShared, Field at, ModelContext context)
    {
        unit.Rate = at["rate"].Required(unit.HasRate || keepsShared, unit.Rate, ShockResolver.Rate);
        double[] season = [.. unit.Season.Select((intensity, i) => at["season"][i].Checked(intensity, Bounds.Amount))];
        if (season.Length > 0 && season.Sum() == 0)
        {
            at["season"].Report("is 0 throughout. Give some part of the horizon a positive intensity.");
        }

        double events = unit.Rate * context.Horizon * context.Stress.FrequencyScale(index);
        return new ProcessLine(events, new Season(season), ShockResolver.SizeOf(unit.Severity ??= new() { Constant = new() { Value = 1 } }, index, at["severity"], context));
    }

    // Null with no count copula, or after a fault.
    private static CountTable[][]? ResolvePeriods(PointProcessModel model, ProcessLine[] lines, Field at, ModelContext context)
    {
        if (model.CountCopula is null)
        {
            if (model.HasPeriods)
            {
                at.Report("only applies with a countCopula, which it draws anew in each period. Give one, or leave it out.");
            }

            return null;
        }

        int count = model.Periods = model.HasPeriods ? model.Periods : 1;
        at.Checked(count, Periods);
        if (at.Source.Faults.Count > 0)
        {
            return null;
        }

        // Periods whose means differ only by rounding share their tables.
        var known = new Dictionary<string, CountTable[]>();
        return
        [
            .. Enumerable.Range(0, count).Select(period =>
            {
                double[] means = Array.ConvertAll(lines, line => line.OwnEvents * line.Season.Between((double)period / count, (period + 1.0) / count));
                string key = string.Join(' ', means.Select(mean => $"{mean:G12}"));
                known.TryAdd(key, Array.ConvertAll(means, mean => new CountTable(new Engine.Distributions.Poisson(mean), context.Cancellation)));
                return known[key];
            }),
        ];
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving.Shocks;
using CollectiveMessage = ShockPlatform.Contracts.V1.CollectiveModel;

namespace ShockPlatform.Pipeline.Resolving.Dependence;

/// <summary>A collective model whose counts a copula couples.</summary>
internal static class CountCopulaResolver
{
    private const int MostUnits = 1000;

    // Values of the copula for one correlation, of which a target takes about twenty.
    private const double MostTargetCost = 300_000;

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CollectiveMessage model, Field at, ModelContext context)
    {
        RefuseOthers(model, at);
        TextColumn names = UniqueNames.Of(model.Units.Select(unit => unit.Name), at["units"]);
        CountTable[] counts = Counts(model, at, context);
        LossSize[] sizes = [.. model.Units.Select((unit, j) => SizeOf(unit, j, at["units"][j], context))];
        bool isSound = at.Source.Faults.Count == 0 && counts.Select((count, j) => CheckCount(count, sizes[j], at["units"][j]["frequency"], at)).ToArray().All(isGood => isGood);
        if (ResolveCopula(model.CountCopula, isSound ? [counts] : null, counts.Length, at["countCopula"], context) is not { } copula || at.Source.Faults.Count > 0)
        {
            return null;
        }

        var engine = new CoupledCountsModel(copula.Copula, [counts], sizes, null, context.Cancellation);
        return new NamedModel(engine, names, [])
        {
            WhyNotAnalytic = engine.WhyNotAnalytic,
            Queries = new CountQueries(engine, new UnitLookup(names)).Bind,
            Facts = Facts(copula),
        };
    }

    /// <summary>Lets a collective model with no copula say what correlations one could give its counts.</summary>
    public static NamedModel? WithBounds(NamedModel? named, CollectiveMessage model, Field at, ModelContext context)
    {
        bool hasPlainCounts = model.FrequencyContagion is null && model.ContagionGroups.All(group => group.FrequencyContagion is null);
        return named is null || !hasPlainCounts ? named : named with
        {
            Queries = (query, field) => query.CorrelationBound is { } bound
                ? CountQueries.Bound(bound, new UnitLookup(named.UnitNames), j => CountOf(model.Units[j], j, at["units"][j], context), field)
                : named.Queries?.Invoke(query, field),
        };
    }

    /// <param name="periods">The counts of each period, or null after a fault.</param>
    public static ResolvedCopula? ResolveCopula(Contracts.V1.Copula copula, CountTable[][]? periods, int units, Field at, ModelContext context)
    {
        if (units is < 2 or > MostUnits)
        {
            at.Report($"couples from 2 to {MostUnits:N0} units, and there are {units:N0}.");
            return null;
        }

        if (periods is null)
        {
            // With no sound counts, a target passes for now and the rest is still checked.
            return new CopulaResolver(units, own => own.KendallTau >= 0 ? 1 : -1).Resolve(copula.Clone(), at);
        }

        double[] variances = [.. Enumerable.Range(0, units).Select(j => periods.Sum(period => period[j].Frequency.Cumulants.Variance))];
        if (variances.Count(variance => variance > 0) < 2)
        {
            at.Source.Warnings.Add($"{at.Path} has no effect: it couples the numbers of claims, not their sizes, and fewer than two of those numbers vary. "
                + "The units' losses are independent. To couple the sizes, use severityContagion, or commonShock with a severityCopula.");
        }

        bool takesTarget = variances is [> 0 and < double.PositiveInfinity, > 0 and < double.PositiveInfinity]
            && periods.All(period => period[0].OpenTail + period[1].OpenTail == 0)
            && periods.Distinct().Sum(period => CountTable.Cost(null, period[0], period[1])) <= MostTargetCost;
        return new CopulaResolver(units, takesTarget ? Correlation : null).Resolve(copula, at);

        double Correlation(Engine.Copulas.Copula own)
            => periods.CountBy(period => period).Sum(alike => alike.Value * CountTable.Covariance(own.Margin(0, 1), alike.Key[0], alike.Key[1], context.Cancellation))
                / Math.Sqrt(variances[0] * variances[1]);
    }

    /// <summary>The parameter, which a job with a target or a tau has not seen.</summary>
    public static Dictionary<string, Answer> Facts(ResolvedCopula? copula)
        => copula?.Parameter is { } parameter ? new() { ["copulaParameter"] = _ => Estimate.FromFormula(parameter) } : [];

    private static void RefuseOthers(CollectiveMessage model, Field at)
    {
        const string Message = "cannot stand beside countCopula. Leave one of them out.";
        CollectiveResolver.RefuseExtras(model, at, Message);
        IEnumerable<(Field At, object? Key)> keys = model.Units.Select((unit, j) => (at["units"][j]["aggregateLayer"], (object?)unit.AggregateLayer))
            .Append((at["frequencyContagion"], model.FrequencyContagion))
            .Append((at["severityContagion"], model.SeverityContagion));
        foreach ((Field field, _) in keys.Where(key => key.Key is not null))
        {
            field.Report(Message);
        }
    }

    private static CountTable[] Counts(CollectiveMessage model, Field at, ModelContext context) => [.. model.Units.Select((unit, j) => CountOf(unit, j, at["units"][j], context))];

    private static CountTable CountOf(CollectiveUnit unit, int index, Field at, ModelContext context)
    {
        Engine.Distributions.Frequency frequency = FrequencyResolver.Resolve(unit.Frequency, at["frequency"], context.Horizon);
        Engine.Distributions.Frequency? stressed = frequency.Scaled(context.Stress.FrequencyScale(index));
        if (stressed is null)
        {
            at["frequency"].Report("has no parameter for its mean, so a stress cannot raise it.");
        }

        return new CountTable(stressed ?? frequency, context.Cancellation);
    }

    private static LossSize SizeOf(CollectiveUnit unit, int index, Field at, ModelContext context)
    {
        LossSize size = ShockResolver.SizeOf(unit.Severity ??= new() { Constant = new() { Value = 1 } }, index, at["severity"], context);
        return unit.OccurrenceLayer is not null && LayerResolver.Resolve(unit, at) is [var layer] && at.Source.Faults.Count == 0
            ? new LossSize(size.Law.Scaled(size.Scale).Paid(layer.Cover.Occurrence))
            : size;
    }

    private static bool CheckCount(CountTable count, LossSize size, Field at, Field model)
    {
        if (count.Frequency.IsHeavy ? size.Law.DrawsFor(1e12) > 1e6 : count.Frequency.Cumulants.StandardDeviation > CountTable.MostDeviation)
        {
            at.Report(count.Frequency.IsHeavy
                ? "has an infinite variance, so a trial can hold more claims than can be drawn. Beside countCopula, give it a constant, discrete or gamma severity."
                : $"has a standard deviation past {CountTable.MostDeviation:N0}, which is the limit beside countCopula.");
            return false;
        }

        if (count.OpenTail > 0)
        {
            model.Source.Warnings.Add($"{at.Path} is tabulated up to {count.First + count.Length - 1:N0} claims. Beyond that, with the probability {count.OpenTail:G2}, "
                + "the copula decides that the count is so large, but not how large.");
        }

        return true;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Allocation;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using CollectiveMessage = ShockPlatform.Contracts.V1.CollectiveModel;
using CollectiveModel = ShockPlatform.Engine.Models.Collective.CollectiveModel;
using CollectiveUnit = ShockPlatform.Engine.Models.Collective.CollectiveUnit;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>A unit of a collective model with what its queries need.</summary>
/// <param name="Observed">Its severity as the job gives it, before any variance is moved to the contagion.</param>
internal sealed record ResolvedUnit(string Name, CollectiveUnit Unit, Severity Observed, ResolvedLayer[] Layers)
{
    public string NameOf(ResolvedLayer layer) => layer.Name.Length == 0 ? Name : $"{Name}/{layer.Name}";

    /// <summary>One for each engine unit.</summary>
    public IEnumerable<string> PartNames => Unit.SplitsCovers ? Layers.Select(NameOf) : [Name];
}

internal static class CollectiveResolver
{
    private const int MostUnits = 10_000;

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CollectiveMessage model, Field at, ModelContext context)
    {
        if (model.Units.Count is 0 or > MostUnits)
        {
            at["units"].Report($"has {model.Units.Count:N0} entries. Give from 1 to {MostUnits:N0} units, each with a name and a frequency.");
        }

        TextColumn names = UniqueNames.Of(model.Units.Select(unit => unit.Name), at["units"]);
        model.View = JobResolver.Known(model.View, at["view"]) == View.Unspecified ? View.Layered : model.View;
        var contagions = new ContagionResolver(model, at, context.Stress);
        Frequency[] frequencies = [.. model.Units.Select((unit, j) => ResolveFrequency(unit, j, at["units"][j]["frequency"], context))];
        ResolvedUnit[] units = [.. model.Units.Select((_, j) => ResolveUnit(model, j, frequencies, contagions, at["units"][j], context))];
        if (at.Source.Faults.Count > 0)
        {
            return null;
        }

        if (model.View != View.Layered && units.All(unit => unit.Layers.Length == 0))
        {
            at.Source.Warnings.Add($"No unit has a layer, so {at["view"].Path} {(model.View == View.Ceded ? "leaves no loss" : "has no effect")}.");
        }

        var engine = new CollectiveModel([.. units.Select(unit => unit.Unit)], context.Job.Analytic.Algorithm == Algorithm.Recursion);
        bool hasTowers = units.Any(unit => unit.Unit.SplitsCovers);
        return new NamedModel(engine, names, hasTowers ? [ByLayer(units)] : [])
        {
            Units = hasTowers ? new Partition([.. units.SelectMany((unit, j) => unit.PartNames.Select(_ => j))], units.Length) : null,
            WhyNotAnalytic = WhyNotAnalytic(engine, units),
            Queries = new CollectiveQueries(engine, units).Bind,
            Facts = Facts(units),
        };
    }

    /// <summary>Refuses the keys for towers, views and contagion groups, for a model that cannot honour them.</summary>
    public static void RefuseExtras(CollectiveMessage model, Field at, string message = "cannot stand beside countCopula. Leave one of them out.")
    {
        Refuse(at["contagionGroups"], model.ContagionGroups.Count > 0);
        Refuse(at["view"], model.View is not (View.Unspecified or View.Layered));
        foreach ((int j, Contracts.V1.CollectiveUnit unit) in model.Units.Index())
        {
            Field field = at["units"][j];
            Refuse(field["layers"], unit.Layers.Count > 0);
            Refuse(field["reinstatements"], unit.Reinstatements is not null);
            Refuse(field["contagionGroup"], unit.ContagionGroup.Length > 0);
            Refuse(field["occurrenceLayer"]["share"], unit.OccurrenceLayer is { HasShare: true });
            Refuse(field["aggregateLayer"]["share"], unit.AggregateLayer is { HasShare: true });
        }

        void Refuse(Field field, bool isGiven)
        {
            if (isGiven)
            {
                field.Report(message);
            }
        }
    }

    private static Frequency ResolveFrequency(Contracts.V1.CollectiveUnit unit, int j, Field at, ModelContext context)
    {
        Frequency frequency = FrequencyResolver.Resolve(unit.Frequency, at, context.Horizon);
        Frequency? stressed = frequency.Scaled(context.Stress.FrequencyScale(j));
        if (stressed is null)
        {
            at.Report("has no parameter for its mean, so a stress cannot raise it.");
        }

        return stressed ?? frequency;
    }

    private static ResolvedUnit ResolveUnit(CollectiveMessage model, int j, Frequency[] frequencies, ContagionResolver contagions, Field at, ModelContext context)
    {
        Contracts.V1.CollectiveUnit unit = model.Units[j];
        unit.Severity ??= new() { Constant = new() { Value = 1 } };
        long faults = at.Source.Faults.Count;
        Severity observed = SeverityResolver.Resolve(unit.Severity, at["severity"], context);
        Severity severity = at.Source.Faults.Count == faults && contagions.KeepsVariance(j) ? contagions.Underlying(j, unit.Severity, observed, at["severity"]) : observed;
        ResolvedLayer[] layers = LayerResolver.Resolve(unit, at);
        double scale = context.Stress.LossScale(j);
        var resolved = new CollectiveUnit(frequencies[j], severity.Scaled(scale))
        {
            Covers = LayerResolver.Covers(layers, model.View, at),
            SplitsCovers = unit.Layers.Count > 0 && model.View is View.Layered or View.Ceded,
            FrequencyContagion = contagions.OfCount(j, frequencies, at),
            SeverityContagion = contagions.OfSize(j),
        };
        return new ResolvedUnit(unit.Name, resolved, severity == observed ? resolved.Severity : observed.Scaled(scale), layers);
    }

    private static NamedPartition ByLayer(ResolvedUnit[] units)
    {
        var names = new TextColumn();
        int[] groups = [.. units.SelectMany(unit => unit.PartNames).Select(name => names.IndexOrAdd(name))];
        return new NamedPartition("layer", names, new Partition(groups, names.Count));
    }

    private static string? WhyNotAnalytic(CollectiveModel model, ResolvedUnit[] units)
    {
        if (model.TangledUnit is { } j)
        {
            return $"The loss of the unit {Fault.Quote(units[j].Name)} joins an aggregate layer to another sum of the same claims, which takes a grid of several dimensions.";
        }

        return model.IsAnalytic ? null : $"The contagion groups overlap so that the total is an integral in {model.Depth} dimensions.";
    }

    private static Dictionary<string, Answer> Facts(ResolvedUnit[] units)
    {
        var facts = new Dictionary<string, Answer>();
        foreach (ResolvedUnit unit in units)
        {
            if (unit.Observed != unit.Unit.Severity)
            {
                facts[$"underlyingDeviation.{unit.Name}"] = _ => Estimate.FromFormula(unit.Unit.Severity.Cumulants.StandardDeviation);
            }

            foreach (ResolvedLayer layer in unit.Layers.Where(layer => layer.Reinstated is not null))
            {
                facts[$"purePremium.{unit.NameOf(layer)}"] = _ => PurePremium(unit.Unit, layer);
            }
        }

        return facts;
    }

    // The premium that, with the reinstatement premiums that it brings, pays for the expected recoveries.
    private static Estimate PurePremium(CollectiveUnit unit, ResolvedLayer layer)
    {
        var recoveries = new CollectiveModel([unit with { Covers = [layer.Recovery] }]);
        var premiums = new CollectiveModel([unit with { Covers = [layer.Reinstated!] }]);
        double premium = recoveries.Cumulants.Mean / (1 + premiums.Cumulants.Mean);
        return new Estimate(premium, premium * (recoveries.MomentError + premiums.MomentError));
    }
}

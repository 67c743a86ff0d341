using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

internal static class CollectiveResolver
{
    private const int MostUnits = 10_000;

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(Contracts.V1.CollectiveModel model, Field at, ModelContext context)
    {
        at["frequencyContagion"].RefuseUnavailable(model.FrequencyContagion is not null);
        at["severityContagion"].RefuseUnavailable(model.SeverityContagion is not null);
        at["countCopula"].RefuseUnavailable(model.CountCopula is not null);
        if (model.Units.Count is 0 or > MostUnits)
        {
            at["units"].Report($"has {model.Units.Count:N0} entries. Give from 1 to {MostUnits:N0} units, each with a name and a frequency.");
        }

        TextColumn names = UniqueNames.Of(model.Units.Select(unit => unit.Name), at["units"]);
        var laws = new List<(Frequency Frequency, Severity Severity)>();
        foreach ((int j, Contracts.V1.CollectiveUnit unit) in model.Units.Index())
        {
            Field field = at["units"][j];
            field["occurrenceLayer"].RefuseUnavailable(unit.OccurrenceLayer is not null);
            field["aggregateLayer"].RefuseUnavailable(unit.AggregateLayer is not null);
            unit.Severity ??= new() { Constant = new() { Value = 1 } };
            laws.Add((FrequencyResolver.Resolve(unit.Frequency, field["frequency"], context.Horizon), SeverityResolver.Resolve(unit.Severity, field["severity"])));
        }

        return at.Source.Faults.Count > 0 ? null : new NamedModel(new CollectiveModel([.. laws.Select(Stressed)]), names, []);

        CollectiveUnit Stressed((Frequency Frequency, Severity Severity) law, int j)
            => new(law.Frequency.Scaled(context.Stress.FrequencyScale(j))!, law.Severity.Scaled(context.Stress.LossScale(j)));
    }
}

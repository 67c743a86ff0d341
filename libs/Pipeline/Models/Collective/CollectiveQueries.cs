using System.Collections.Concurrent;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Engine.Models.CoupledCounts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.CoupledCounts;
using ShockPlatform.Pipeline.Queries;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using CollectiveUnit = ShockPlatform.Engine.Models.Collective.CollectiveUnit;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>The queries that need a collective model's counts or its contagions.</summary>
/// <param name="hasPlainCounts">No frequency contagion changes the counts' laws.</param>
internal sealed class CollectiveQueries(
    NamedModel named,
    ResolvedUnit[] units,
    IReadOnlyList<Subject> subjects,
    bool hasPlainCounts
)
{
    // One simulation serves every layer and level that asks for the same blocks.
    private readonly ConcurrentDictionary<BlockStudy, double[][]> studies = [];

    private UnitLookup Lookup => field ??= new Subjects(named).Lookup;

    public Answer? Bind(Query query, Field at) =>
        query.KindCase switch
        {
            Query.KindOneofCase.BlockVariation => BlockVariation(query.BlockVariation, at),
            Query.KindOneofCase.CorrelationBound when hasPlainCounts => CountQueries.Bound(
                query.CorrelationBound,
                new UnitLookup(named.UnitNames),
                CountOf,
                at
            ),
            _ => null,
        };

    private CountTable CountOf(int unit) => new(units[unit].Unit.Frequency, CancellationToken.None);

    private Answer? BlockVariation(BlockVariationQuery query, Field at)
    {
        if (BlockQuery.Check(query, Lookup, at) is not { } block)
        {
            return null;
        }

        Subject subject = subjects[block.Subject];
        var study = new BlockStudy(subject.Unit, query.Years, query.Blocks, query.Without);
        double draws = CollectiveSampler.Draws(units[subject.Unit].Unit);
        return block.Bind(draws, context =>
            studies.GetOrAdd(study, _ => Simulate(study, context))[subject.Cover ?? ^1]
        );
    }

    private double[][] Simulate(BlockStudy study, AnswerContext context)
    {
        CollectiveUnit[] changed = [.. units.Select(unit => unit.Unit)];
        if (study.Without is ContagionKind.Contagion or ContagionKind.FrequencyContagion)
        {
            changed[study.Unit] = changed[study.Unit] with { FrequencyContagion = null };
        }

        if (study.Without is ContagionKind.Contagion or ContagionKind.SeverityContagion)
        {
            changed[study.Unit] = changed[study.Unit] with
            {
                SeverityContagion = null,
                Severity = units[study.Unit].Claims.Observed,
            };
        }

        return CollectiveBlocks.Simulate(
            changed,
            study.Unit,
            study.Years,
            study.Blocks,
            context.Seed,
            context.Workers
        );
    }

    private sealed record BlockStudy(int Unit, int Years, int Blocks, ContagionKind Without);
}

using System.Collections.Concurrent;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Faults;
using CollectiveModel = ShockPlatform.Engine.Models.Collective.CollectiveModel;
using CollectiveUnit = ShockPlatform.Engine.Models.Collective.CollectiveUnit;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>The queries that name units, or layers as unit/layer.</summary>
internal sealed class CollectiveQueries(CollectiveModel model, ResolvedUnit[] units)
{
    private const double MostBlockDraws = 1e11;

    // Leaving out fewer blocks than this moves a percentile by less than its standard error.
    private const double NegligibleShare = 1e-3;

    private static readonly Bounds Level = new(0.001, 0.999, "a level");
    private static readonly Bounds Years = new(2, 1000, "a whole number");
    private static readonly Bounds Blocks = new(100, 1_000_000, "a whole number");

    private readonly UnitQuestions questions = new(model);

    // One simulation serves every layer and level that asks for the same blocks.
    private readonly ConcurrentDictionary<BlockStudy, double[][]> studies = [];

    private Dictionary<string, Subject> Subjects => field ??= units
        .Select((unit, j) => KeyValuePair.Create(unit.Name, new Subject(j, null)))
        .Concat(units.SelectMany((unit, j) => unit.PartNames.Select((name, c) => KeyValuePair.Create(name, new Subject(j, c)))))
        .DistinctBy(entry => entry.Key)
        .ToDictionary();

    public Answer? Bind(Query query, Field at) => query.KindCase switch
    {
        Query.KindOneofCase.Correlation => Bind(query.Correlation, at["between"]),
        Query.KindOneofCase.JointProbability => Bind(query.JointProbability, at["at"]),
        Query.KindOneofCase.BlockVariation => Bind(query.BlockVariation, at),
        _ => null,
    };

    private Subject? Find(string name, Field at)
    {
        if (!Subjects.TryGetValue(name, out Subject? subject))
        {
            at.Report(name.Length == 0 ? "is missing. Name a unit, or a layer as unit/layer." : $"{Fault.Quote(name)} is not a unit or a layer of this view. {Spelling.Advice(name, [.. Subjects.Keys])}");
        }

        return subject;
    }

    private Answer? Bind(PairQuery query, Field at)
    {
        if (query.Between.Count != 2)
        {
            at.Report($"has {query.Between.Count} entries. Name two units.");
            return null;
        }

        Subject?[] pair = [.. query.Between.Select((name, i) => Varying(name, at[i]))];
        if (pair is not [{ } first, { } second])
        {
            return null;
        }

        return context =>
        {
            if (questions.Correlation(first, second) is { } exact)
            {
                return exact;
            }

            context.Warnings.Add($"{at.Path} has no formula, so the correlation is simulated, and its error is a standard error.");
            return questions.SimulatedCorrelation(first, second, context.Seed, context.Workers);
        };
    }

    private Subject? Varying(string name, Field at)
    {
        if (Find(name, at) is not { } subject)
        {
            return null;
        }

        double variance = questions.Alone(subject).LeastVariance;
        if (variance is 0 or double.PositiveInfinity)
        {
            at.Report($"{Fault.Quote(name)} has {(variance == 0 ? "no" : "an infinite")} variance, and so no correlation.");
            return null;
        }

        return subject;
    }

    private Answer? Bind(JointProbabilityQuery query, Field at)
    {
        long faults = at.Source.Faults.Count;
        KeyValuePair<string, double>[] entries = [.. query.At.OrderBy(entry => entry.Key, StringComparer.Ordinal)];
        Subject[] subjects = [.. entries.Select(entry => Find(entry.Key, at[entry.Key])).OfType<Subject>()];
        double[] values = [.. entries.Select(entry => at[entry.Key].Checked(entry.Value, Bounds.Amount))];
        if (entries.Length == 0 || subjects.DistinctBy(subject => subject.Unit).Count() < subjects.Length)
        {
            at.Report("must give the totals of one or more different units, as in at: {fire: 0, flood: 2}.");
        }
        else if (subjects.Any(subject => !questions.Alone(subject).IsAnalytic))
        {
            at.Report("names a unit whose loss can only be simulated, so it has no exact probabilities.");
        }

        return at.Source.Faults.Count > faults
            ? null
            : context => TotalQueries.Checked(questions.JointProbability(subjects, values, context.Analytic.Tolerance, context.Workers), at.Path, model, context);
    }

    private Answer? Bind(BlockVariationQuery query, Field at)
    {
        long faults = at.Source.Faults.Count;
        Subject? subject = Find(query.Unit, at["unit"]);
        double level = at["level"].Required(query.HasLevel, query.Level, Level);
        query.Years = query.HasYears ? query.Years : 10;
        query.Blocks = query.HasBlocks ? query.Blocks : 100_000;
        double trials = at["years"].Checked(query.Years, Years) * at["blocks"].Checked(query.Blocks, Blocks);
        JobResolver.Known(query.Without, at["without"]);
        if (subject is not null && trials * CollectiveSampler.Draws(model.Units[subject.Unit]) is > MostBlockDraws and var draws)
        {
            at["blocks"].Report($"takes about {draws:G2} random draws, past the limit of {MostBlockDraws:G2}. Ask for fewer blocks.");
        }

        if (subject is null || at.Source.Faults.Count > faults)
        {
            return null;
        }

        var study = new BlockStudy(subject.Unit, query.Years, query.Blocks, query.Without);
        return context =>
        {
            double[] sorted = studies.GetOrAdd(study, _ => Simulate(study, context))[subject.Cover ?? ^1];
            if (sorted.Length < (1 - NegligibleShare) * study.Blocks)
            {
                context.Warnings.Add($"{Fault.Quote(query.Unit)} has no loss in {study.Blocks - sorted.Length:N0} of {study.Blocks:N0} blocks of {study.Years} years. "
                    + (sorted.Length == 0 ? "Its coefficient of variation is given as 0." : "They have no coefficient of variation, and are left out."));
            }

            return sorted.Length == 0 ? default(Estimate) : UnitQuestions.Percentile(sorted, level);
        };
    }

    private double[][] Simulate(BlockStudy study, AnswerContext context)
    {
        CollectiveUnit[] changed = [.. model.Units];
        if (study.Without is ContagionKind.Contagion or ContagionKind.FrequencyContagion)
        {
            changed[study.Unit] = changed[study.Unit] with { FrequencyContagion = null };
        }

        if (study.Without is ContagionKind.Contagion or ContagionKind.SeverityContagion)
        {
            changed[study.Unit] = changed[study.Unit] with { SeverityContagion = null, Severity = units[study.Unit].Observed };
        }

        return UnitQuestions.BlockVariations(changed, study.Unit, study.Years, study.Blocks, context.Seed, context.Workers);
    }

    private sealed record BlockStudy(int Unit, int Years, int Blocks, ContagionKind Without);
}

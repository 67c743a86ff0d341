using System.Runtime.CompilerServices;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Engine.Models.Combined;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;
using CombinedModel = ShockPlatform.Engine.Models.Combined.CombinedModel;
using Kind = ShockPlatform.Contracts.V1.Query.KindOneofCase;

namespace ShockPlatform.Pipeline.Models.Combined;

/// <summary>
/// Answers squareRootCapital and worstValueAtRisk, and at their levels sets the modelled VaR beside
/// those under other dependence.
/// </summary>
internal sealed class DependenceQueries(CombinedModel model, string[] partNames, Job job)
{
    // The answers and the comparison of one step share their work.
    private readonly ConditionalWeakTable<AnswerContext, DependenceStudy> studies = [];

    public IReadOnlyList<Addition> Additions =>
        Levels(job).Any() ? [new("dependence", Compare)] : [];

    /// <summary>The queries' levels join the job's, so that each has a modelled figure.</summary>
    public static void AddLevels(Job job)
    {
        // A variant finds them there, and so never writes to the job that it shares.
        if (Levels(job).Except(job.Levels).Any())
        {
            double[] levels = [.. job.Levels.Union(Levels(job)).Order()];
            job.Levels.Clear();
            job.Levels.AddRange(levels);
        }
    }

    /// <summary>Null after a fault, and for any other kind of query.</summary>
    public Answer? Bind(Query query, Field at) =>
        query.KindCase switch
        {
            Kind.SquareRootCapital => SquareRoot(query.SquareRootCapital, at),
            Kind.WorstValueAtRisk => Worst(query.WorstValueAtRisk, at),
            _ => null,
        };

    private static IEnumerable<double> Levels(Job job) =>
        job
            .Queries.Values.Select(query =>
                query.SquareRootCapital?.Level ?? query.WorstValueAtRisk?.Level ?? 0
            )
            .Where(Bounds.Level.Contains)
            .Distinct()
            .Order();

    private static IEnumerable<Figure?> All(DependenceLevel level) =>
        [
            level.Independent,
            level.Comonotonic,
            level.Worst,
            level.SquareRootCapital,
            .. level.Parts.Select(part => part.ValueAtRisk),
        ];

    private Answer? SquareRoot(SquareRootCapitalQuery query, Field at)
    {
        double level = at["level"].Required(query.HasLevel, query.Level, Bounds.Level);
        if (model.HasInfiniteMean)
        {
            return at.Refuse<Answer>(
                "has no meaning where a part's mean is infinite. Ask for worstValueAtRisk."
            );
        }

        CorrelationMatrix? matrix = MatrixOf(query, at);
        if (matrix is null && query.Correlation.Count == 0)
        {
            at["correlation"]
                .Report(
                    "is missing, and this copula has no matrix of its own. Give one, row by row."
                );
        }

        return matrix is null
            ? null
            : context => Study(context, level, at).SquareRootCapital(level, matrix);
    }

    private Answer Worst(WorstValueAtRiskQuery query, Field at)
    {
        double level = at["level"].Required(query.HasLevel, query.Level, Bounds.Level);
        return context => Study(context, level, at).WorstValueAtRisk(level);
    }

    private CorrelationMatrix? MatrixOf(SquareRootCapitalQuery? query, Field at) =>
        query is { Correlation.Count: > 0 }
            ? PartCopula.Matrix(query.Correlation, partNames.Length, at)
            : PartCopula.MatrixOf(model.Copula);

    private DependenceStudy Study(AnswerContext context) =>
        studies.GetValue(context, _ => new DependenceStudy(
            model,
            context.Tolerance,
            context.Seed,
            context.Workers
        ));

    private DependenceStudy Study(AnswerContext context, double level, Field at)
    {
        DependenceStudy study = Study(context);
        if (study.Trials is not { } trials)
        {
            return study;
        }

        // From queries.NAME.KIND.
        string name = at.Path[(at.Path.IndexOf('.') + 1)..at.Path.LastIndexOf('.')];
        context.Warn(
            WarningCode.Simulated,
            $"The query {Fault.Quote(name)} takes the parts that have no grid from {trials:N0} "
                + "trials, and its error "
                + "includes their standard errors."
        );
        if (!SimulationEngine.HasEnoughTail(trials, level))
        {
            context.Warn(
                WarningCode.TooFewTrials,
                $"Too few of those trials lie beyond level {level}, so {at.Path} is unreliable. "
                    + "Ask for a lower level."
            );
        }

        return study;
    }

    private IEnumerable<Figure?> Compare(Result result, AnswerContext context)
    {
        TotalLoss total = result.Reinsurance?.Gross ?? result.Total;
        result.Dependence = new DependenceComparison
        {
            Mean = ToFigure(model.Moments.MeanWithError),
            Levels =
            {
                total
                    .Levels.IntersectBy(Levels(job), modelled => modelled.Level)
                    .Select(modelled => Compare(modelled, Study(context))),
            },
        };
        return result.Dependence.Levels.SelectMany(All);
    }

    private DependenceLevel Compare(RiskMeasures modelled, DependenceStudy study)
    {
        double level = modelled.Level;
        SquareRootCapitalQuery? asked = job
            .Queries.OrderBy(query => query.Key, StringComparer.Ordinal)
            .Select(query => query.Value.SquareRootCapital)
            .FirstOrDefault(query => query?.Level == level);
        CorrelationMatrix? matrix = model.HasInfiniteMean
            ? null
            : MatrixOf(asked, new JobSource("").Root);
        return new DependenceLevel
        {
            Level = level,
            Modelled = modelled.ValueAtRisk,
            Independent = model.IsIndependent
                ? modelled.ValueAtRisk
                : ToFigure(study.Independent(level)),
            Comonotonic = ToFigure(study.Comonotonic(level)),
            Worst = ToFigure(study.WorstValueAtRisk(level)),
            SquareRootCapital = matrix is null
                ? null
                : ToFigure(study.SquareRootCapital(level, matrix)),
            Parts = { study.StandAlone(level).Select(PartOf) },
        };
    }

    private PartValueAtRisk PartOf(Estimate valueAtRisk, int part) =>
        new()
        {
            Name = partNames[part],
            Mean = ToFigure(model.Parts[part].Model.Moments.MeanWithError),
            ValueAtRisk = ToFigure(valueAtRisk),
        };
}

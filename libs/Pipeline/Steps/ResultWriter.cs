using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// The contributions of the units, or of the groups of one column, with their names.
/// </summary>
/// <param name="Column">Empty for the units.</param>
/// <param name="MeanError">The relative error of the means.</param>
internal sealed record NamedShares(string Column, TextColumn Names, Shares Shares, double MeanError)
{
    /// <summary>By row, where the means are estimates: their standard errors.</summary>
    public double[]? MeanErrors { get; init; }

    public Estimate Mean(int row) =>
        Shares.Means[row] is var mean && double.IsFinite(mean)
            ? new Estimate(mean, Math.Max(MeanError * Math.Abs(mean), MeanErrors?[row] ?? 0))
            : Estimate.Infinite;
}

/// <summary>
/// Turns an engine's figures into the result, contributions and distribution artifacts.
/// </summary>
internal static class ResultWriter
{
    private const int MostListed = 1000;

    /// <param name="result">With what only the engine's step knows filled in.</param>
    public static StepOutput Write(
        ResolvedJob job,
        RiskFigures figures,
        Result result,
        Workers workers
    )
    {
        double[] levels = job.Levels;
        NamedShares[] tables = Tables(job.Named, figures);

        // With both engines, the analytic step gives the answers and the attachments.
        bool answersHere = job.Job.Method != Method.Both || result.Method == Method.Analytic;
        var context = new AnswerContext(job.AnalyticOptions, job.Job.Simulation.Seed, workers)
        {
            Shares = [.. tables.Select(table => table.Shares)],
            InPlaceOfGrids = result.Method == Method.Simulation ? job.Fallback?.Job : null,
        };
        KeyValuePair<string, Estimate>[] answers = answersHere
            ?
            [
                .. job.Answers.Select(answer =>
                    KeyValuePair.Create(answer.Key, answer.Value(context))
                ),
            ]
            : [];
        Artifact[] attachments = answersHere
            ? [.. job.Named.Attachments.Select(attachment => Attach(attachment, context))]
            : [];
        RefuseNaN(figures, answers);
        var contributions = new Artifact(
            ArtifactRole.Contributions,
            ContributionTable.Write(tables, levels, workers)
        );
        result.Name = job.Job.Name;

        // The artifact's own hash runs beside this one.
        result.ResultDigest = ResultDigest.Of(figures, tables, answers);
        result.Warn(job.Warnings.Concat(figures.Warnings).Concat(context.Warnings));
        result.Warn(
            job.Job.Method == Method.Simulation ? FewLosses.Warnings(tables, figures.Levels) : []
        );
        result.Warn(
            answersHere && job.Named.MostLosses is { } most
                ? RepeatedDefaults.Warnings(tables[0], levels, most())
                : []
        );
        result.Tables.AddRange(job.Readings);
        result.Answers.Add(
            answers.ToDictionary(answer => answer.Key, answer => ToFigure(answer.Value))
        );
        result.Total = ToTotal(figures);
        result.Total.ExactMean =
            result.Method == Method.Simulation ? ToFigure(job.Model.Moments.MeanWithError) : null;
        result.UnitCount = tables[0].Names.Count;
        result.Units.AddRange(Largest(tables[0], levels));
        result.Groupings.AddRange(
            tables[1..]
                .Select(table => new Grouping
                {
                    Column = table.Column,
                    GroupCount = table.Names.Count,
                    Groups = { Largest(table, levels) },
                })
        );

        foreach (Addition addition in answersHere ? job.Named.Additions : [])
        {
            result.ResultDigest = ResultDigest.Extended(
                result.ResultDigest,
                addition.Name,
                [.. addition.Write(result, context)]
            );
            result.Warn(context.Warnings);
        }

        return new StepOutput([
            Artifact.Of(ArtifactRole.Result, result),
            contributions,
            Artifact.Of(ArtifactRole.Distribution, Distribution(figures.Distribution)),
            .. attachments,
        ]);
    }

    // The engine's units come first among the shares, then each grouping, and last the job's units
    // if they differ.
    private static NamedShares[] Tables(NamedModel named, RiskFigures figures)
    {
        double meanError = named.Model.Moments.RelativeError;
        var units = new NamedShares(
            "",
            named.UnitNames,
            figures.Shares[named.Units is null ? 0 : ^1],
            meanError
        )
        {
            MeanErrors = MeanErrors(named.Units),
        };
        return
        [
            units,
            .. named.Groupings.Select(
                (grouping, i) =>
                    new NamedShares(
                        grouping.Column,
                        grouping.Names,
                        figures.Shares[i + 1],
                        meanError
                    )
                    {
                        MeanErrors = MeanErrors(grouping.Partition),
                    }
            ),
        ];

        // A lone row has the total's mean.
        double[]? MeanErrors(Partition? rows)
        {
            double[]? errors = named.Model.UnitMeanErrors;
            double[]? variances = errors is null
                ? null
                : Array.ConvertAll(errors, error => error * error);
            variances = variances is null || rows is null ? variances : rows.Sum(variances);
            return variances is { Length: > 1 } ? Array.ConvertAll(variances, Math.Sqrt) : null;
        }
    }

    private static LossDistribution Distribution(DistributionTable table)
    {
        var distribution = new LossDistribution();
        distribution.Losses.AddRange(table.Losses.AsSpan());
        distribution.CumulativeProbabilities.AddRange(table.Cumulative.AsSpan());
        return distribution;
    }

    private static Artifact Attach(Attachment attachment, AnswerContext context)
    {
        using var bytes = new MemoryStream();
        attachment.Write(bytes, context);
        return new Artifact(ArtifactRole.Attachment, bytes.ToArray(), attachment.Name);
    }

    // A failed run is better than a figure that means nothing.
    private static void RefuseNaN(RiskFigures figures, KeyValuePair<string, Estimate>[] answers)
    {
        IEnumerable<double[]> columns = figures
            .Shares.SelectMany(shares => shares.Levels)
            .SelectMany(level =>
                (double[][])[level.ValueAtRisk.Values, level.ExpectedShortfall.Values]
            )
            .Append([.. answers.Select(answer => answer.Value.Value)])
            .Append([
                .. figures.Levels.SelectMany(level =>
                    (double[])[level.ValueAtRisk.Value, level.ExpectedShortfall.Value]
                ),
            ]);
        if (columns.Any(column => column.AsSpan().Contains(double.NaN)))
        {
            throw new ArithmeticException("The computation gave NaN, so no figures are reported.");
        }
    }

    private static IEnumerable<Contribution> Largest(NamedShares table, double[] levels)
    {
        double[] sizes = table.Shares.Levels[^1].ExpectedShortfall.Values;
        var kept = new PriorityQueue<int, double>();
        for (int j = 0; j < sizes.Length; j++)
        {
            if (kept.Count < MostListed)
            {
                kept.Enqueue(j, sizes[j]);
            }
            else if (sizes[j] > sizes[kept.Peek()])
            {
                kept.DequeueEnqueue(j, sizes[j]);
            }
        }

        return kept
            .UnorderedItems.Select(item => item.Element)
            .Order()
            .OrderByDescending(j => sizes[j])
            .Select(j => new Contribution
            {
                Name = table.Names[j],
                Mean = ToFigure(table.Mean(j)),
                Levels =
                {
                    table.Shares.Levels.Select(
                        (level, i) =>
                            new LevelContribution
                            {
                                Level = levels[i],
                                ValueAtRiskContribution = ToFigure(level.ValueAtRisk[j]),
                                ExpectedShortfallContribution = ToFigure(
                                    level.ExpectedShortfall[j]
                                ),
                            }
                    ),
                },
            });
    }
}

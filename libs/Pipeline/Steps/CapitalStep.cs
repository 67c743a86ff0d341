using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Variants;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// Adds the capital measures to a result, with each part's share and its stand-alone figure.
/// </summary>
internal static class CapitalStep
{
    private const string Notice =
        "Each figure is a risk measure of this loss model. "
        + "It is not a regulatory filing, which covers further risks and rules.";
    private const int MostPartsWarnedOf = 3;

    public static CapitalPlan PlanOf(ResolvedJob job) =>
        job.Capital ?? throw new InvalidOperationException("The job asks for no capital.");

    public static Result Run(
        ResolvedJob job,
        Result result,
        IEnumerable<SolvedVariant> solved,
        Workers workers
    )
    {
        CapitalSettings settings = job.Job.Capital;
        StandAlone[] alone = Gather(job, result, solved, workers);
        CapitalFigures[] measures =
        [
            .. CapitalResolver.Measures(job.Job).Select(named => Of(named, job, result, alone)),
        ];
        result.Capital = new CapitalReport
        {
            Notice = Notice,
            Figures = { measures },
            Irb = IrbFigures.Of(job, result, workers),
            StandAloneBy = settings.StandAloneBy,
        };
        result.Concentration = ConcentrationFigures.Of(job, result, workers);
        foreach (
            StandAlone part in alone
                .Where(part => part.Solved.MissesTolerance)
                .Take(MostPartsWarnedOf)
        )
        {
            result.Warn(
                WarningCode.ToleranceNotMet,
                $"The stand-alone figures of {Fault.Quote(part.Name)} do not meet the "
                    + "tolerance. Their errors say by how much."
            );
        }

        result.ResultDigest = ResultDigest.Extended(
            result.ResultDigest,
            "capital",
            [.. measures.SelectMany(All), result.Capital.Irb?.Capital]
        );
        return result;
    }

    private static StandAlone[] Gather(
        ResolvedJob job,
        Result result,
        IEnumerable<SolvedVariant> solved,
        Workers workers
    )
    {
        if (PlanOf(job).Parts?.Names is not { } names)
        {
            return [];
        }

        if (names.Count == 1)
        {
            return
            [
                new StandAlone(
                    names[0],
                    new SolvedVariant
                    {
                        Mean = ToFigure(job.Model.Moments.MeanWithError),
                        Levels = { result.Total.Levels },
                    }
                ),
            ];
        }

        // A plan that was stored with no variant steps leaves their work to this one.
        var byPart = solved.ToDictionary(variant => variant.Index);
        SolvedVariant Of(int part) =>
            byPart.GetValueOrDefault(part)
            ?? VariantStep.Solve(job, part, result.Simulation?.Trials ?? 0, workers);
        return
        [
            .. Enumerable
                .Range(0, names.Count)
                .Select(part => new StandAlone(names[part], Of(part))),
        ];
    }

    private static CapitalFigures Of(
        NamedMeasure named,
        ResolvedJob job,
        Result result,
        StandAlone[] alone
    )
    {
        CapitalMeasure measure = named.Measure;
        Estimate capital = Measured(measure, result.Total.Levels, job.Model.Moments.MeanWithError);
        var byName = alone.ToDictionary(
            part => part.Name,
            part => Measured(measure, part.Solved.Levels, ToEstimate(part.Solved.Mean))
        );
        string column = job.Job.Capital.StandAloneBy;
        IEnumerable<Contribution> parts =
            column.Length == 0
                ? result.Units
                : result.Groupings.Single(grouping => grouping.Column == column).Groups;
        var figures = new CapitalFigures
        {
            Preset = named.Preset,
            Name = named.Preset == CapitalPreset.Unspecified ? named.Name : "",
            Level = measure.Level,
            IsShortfall = measure.IsShortfall,
            LessMean = measure.LessMean,
            Capital = ToFigure(capital),
            Parts =
            {
                parts
                    .Select(part => PartOf(measure, part, byName))
                    .OrderByDescending(part => part.Allocated.Value),
            },
        };
        if (named.Preset == CapitalPreset.SwissSolvencyTest)
        {
            figures.CapitalLessMean = ToFigure(
                Measured(
                    measure with
                    {
                        LessMean = true,
                    },
                    result.Total.Levels,
                    job.Model.Moments.MeanWithError
                )
            );
        }

        if (alone.Length > 0)
        {
            Estimate sum = CapitalMeasure.Sum([.. alone.Select(part => byName[part.Name])]);
            figures.StandAloneSum = ToFigure(sum);
            figures.DiversificationBenefit = ToFigure(CapitalMeasure.Diversification(sum, capital));
        }

        return figures;
    }

    private static CapitalPart PartOf(
        CapitalMeasure measure,
        Contribution part,
        Dictionary<string, Estimate> alone
    )
    {
        LevelContribution shares = part.Levels.Single(level => level.Level == measure.Level);
        Estimate allocated = measure.Of(
            ToEstimate(shares.ValueAtRiskContribution),
            ToEstimate(shares.ExpectedShortfallContribution),
            ToEstimate(part.Mean)
        );
        return new CapitalPart
        {
            Name = part.Name,
            Allocated = ToFigure(allocated),
            StandAlone = alone.TryGetValue(part.Name, out Estimate own) ? ToFigure(own) : null,
        };
    }

    private static Estimate Measured(
        CapitalMeasure measure,
        IEnumerable<RiskMeasures> levels,
        Estimate mean
    )
    {
        RiskMeasures at = levels.Single(level => level.Level == measure.Level);
        return measure.Of(ToEstimate(at.ValueAtRisk), ToEstimate(at.ExpectedShortfall), mean);
    }

    // The capital less the mean follows from the others, and is left out so that released digests
    // stay.
    private static IEnumerable<Figure?> All(CapitalFigures figures) =>
        [
            figures.Capital,
            figures.StandAloneSum,
            figures.DiversificationBenefit,
            .. figures.Parts.SelectMany(part => (Figure?[])[part.Allocated, part.StandAlone]),
        ];

    private sealed record StandAlone(string Name, SolvedVariant Solved);
}

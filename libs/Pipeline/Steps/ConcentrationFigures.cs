using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// Sets a credit book's capital against its exposures, and against a book with no large names and
/// one factor.
/// </summary>
internal static class ConcentrationFigures
{
    /// <summary>Null unless the model is a book of loans.</summary>
    public static Concentration? Of(ResolvedJob job, Result result, Workers workers)
    {
        if (
            job.Named.Exposures is not { Granular: { } limit, Tape: var tape }
            || job.Model.Moments.HasInfiniteMean
        )
        {
            return null;
        }

        CapitalMeasure measure = LeadMeasure.Of(job.Job);
        Estimate mean = job.Model.Moments.MeanWithError;
        Estimate capital = LeadMeasure.In(measure, result.Total);
        GranularFigures figures = limit(measure.Level, workers);
        Estimate granular = measure.Of(
            figures.AsModelled.ValueAtRisk,
            figures.AsModelled.ExpectedShortfall,
            mean
        );
        Estimate oneFactor = measure.Of(
            figures.OnOneFactor.ValueAtRisk,
            figures.OnOneFactor.ExpectedShortfall,
            mean
        );
        return new Concentration
        {
            Total = PartOf("", CompensatedSum.Of([.. tape.Exposures]), mean, capital),
            OneFactorCapital = ToFigure(oneFactor),
            SectorEffect = ToFigure(
                granular == oneFactor
                    ? default
                    : CapitalMeasure.Diversification(granular, oneFactor)
            ),
            NameEffect = ToFigure(CapitalMeasure.Diversification(capital, granular)),
            Tables =
            {
                ExposureTable
                    .All(tape)
                    .Select(
                        (table, i) =>
                            TableOf(
                                table,
                                i == 0 ? result.Units : result.Groupings[i - 1].Groups,
                                measure
                            )
                    ),
            },
        };
    }

    private static ConcentrationTable TableOf(
        ExposureTable table,
        IEnumerable<Contribution> listed,
        CapitalMeasure measure
    )
    {
        return new ConcentrationTable
        {
            Column = table.Column,
            HerfindahlIndex = ToFigure(Estimate.FromFormula(table.Herfindahl)),
            Parts = { listed.Select(Part).OrderByDescending(part => part.Capital.Value) },
        };

        ConcentrationPart Part(Contribution part)
        {
            LevelContribution at = part.Levels.Single(level => level.Level == measure.Level);
            Estimate capital = measure.Of(
                ToEstimate(at.ValueAtRiskContribution),
                ToEstimate(at.ExpectedShortfallContribution),
                ToEstimate(part.Mean)
            );
            return PartOf(
                part.Name,
                table.Exposures[table.Names.IndexOf(part.Name)],
                ToEstimate(part.Mean),
                capital
            );
        }
    }

    private static ConcentrationPart PartOf(
        string name,
        double exposure,
        Estimate mean,
        Estimate capital
    ) =>
        new()
        {
            Name = name,
            Exposure = ToFigure(Estimate.FromFormula(exposure)),
            ExpectedLoss = ToFigure(mean),
            Capital = ToFigure(capital),
            CapitalPerExposure =
                exposure > 0
                    ? ToFigure(new Estimate(capital.Value / exposure, capital.Error / exposure))
                    : null,
        };
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Engine.Models.CreditThreshold;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Resolving;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>
/// Builds the engine's model of a checked threshold book, over the scope's horizon and under its
/// stress.
/// </summary>
/// <param name="shared">The random loss of every obligor that has none of its own.</param>
internal sealed class ThresholdAssembly(
    CreditThresholdModel model,
    ThresholdFactors factors,
    ThresholdObligors obligors,
    Severity? shared,
    LossRounding rounding,
    ModelScope scope
)
{
    /// <summary>Null after a fault.</summary>
    public NamedModel? Build(LoanTape tape, Field at)
    {
        if (at.Source.HasFaults)
        {
            return null;
        }

        double[]? deviations = shared is null ? null : tape.SumByObligor(tape.LgdDeviationOf);
        Severity? SeverityOf(int i) =>
            obligors.Severities.GetValueOrDefault(i) ?? (deviations?[i] == 0 ? shared : null);
        var loans = new StressedLoans(
            tape,
            scope,
            new LossRules(i => SeverityOf(i) is not null, ScalesRandomLgd: false)
        );
        double[] yearly = YearlyPds(tape, loans);
        bool hasLaws =
            loans.RandomLgds is not null || shared is not null || obligors.Severities.Count > 0;
        var book = new ThresholdBook(
            loans.Losses,
            Array.ConvertAll(yearly, OverHorizon),
            Correlations(tape, yearly),
            [.. obligors.Factors.DirectionOf],
            obligors.Factors.Directions
        )
        {
            Laws = hasLaws
                ?
                [
                    .. Enumerable
                        .Range(0, tape.Count)
                        .Select(i => SeverityOf(i) ?? loans.RandomLgds?[i]),
                ]
                : null,
            Freedom = model.HasDegreesOfFreedom ? model.DegreesOfFreedom : double.PositiveInfinity,
        };
        var exposures = new CreditExposures(
            tape,
            hasLaws
                ? [.. Enumerable.Range(0, tape.Count).Select(i => book.SizeOf(i).Mean)]
                : loans.Losses
        )
        {
            Shares = loans.Shares,
            Granular = (level, workers) => Granular(book, level, workers),
        };

        Partition? units =
            tape.Counts.Count == 0
                ? null
                : new(
                    [
                        .. Enumerable
                            .Range(0, tape.Count)
                            .SelectMany(i =>
                                Enumerable.Repeat(i, tape.Counts.GetValueOrDefault(i, 1))
                            ),
                    ],
                    tape.Count
                );
        ThresholdBook single = units is null ? book : OneByOne(book, units.GroupOfUnit, tape);
        var engine = new ThresholdModel(
            model.HasLossUnit ? single.Rounded(model.LossUnit, rounding) : single
        )
        {
            IsPatient = scope.Job.Method is Method.Analytic or Method.Both,
        };
        return new NamedModel(engine, tape.Names, [])
        {
            Units = units,
            Exposures = exposures,
            GridField = model.HasLossUnit ? at["lossUnit"].Path : null,
        };
    }

    private static ThresholdBook OneByOne(ThresholdBook book, int[] unitOf, LoanTape tape) =>
        book with
        {
            Losses = Array.ConvertAll(unitOf, i =>
                book.Losses[i] / tape.Counts.GetValueOrDefault(i, 1)
            ),
            Pds = Array.ConvertAll(unitOf, i => book.Pds[i]),
            Correlations = Array.ConvertAll(unitOf, i => book.Correlations[i]),
            DirectionOf = Array.ConvertAll(unitOf, i => book.DirectionOf[i]),
            Laws = book.Laws is { } laws ? Array.ConvertAll(unitOf, i => laws[i]) : null,
        };

    private static double? Given(double value) => double.IsNaN(value) ? null : value;

    private GranularFigures Granular(ThresholdBook book, double level, Workers workers)
    {
        ulong seed = scope.Job.Simulation.Seed;
        LevelFigures asModelled = GranularThreshold.Figures(book, level, seed, workers);
        bool isOnOne = book.DirectionOf.All(direction => direction == book.DirectionOf[0]);
        return new GranularFigures(
            asModelled,
            isOnOne
                ? asModelled
                : GranularThreshold.Figures(book.OnOneFactor(), level, seed, workers)
        );
    }

    private double[] YearlyPds(LoanTape tape, StressedLoans loans)
    {
        double[] pds = loans.Pds();
        for (int i = 0; i < pds.Length && scope.IsStressed; i++)
        {
            double stressed = Math.Min(scope.OwnRate(i, pds[i]), 1);
            pds[i] = tape.IsInDefault(i) ? 1 : stressed;
        }

        return pds;
    }

    // At a constant hazard rate.
    private double OverHorizon(double pd) =>
        scope.Horizon == 1 || pd == 1
            ? pd
            : -Special.ExpMinusOne(scope.Horizon * Special.LogOnePlus(-pd));

    private double[] Correlations(LoanTape tape, double[] pds)
    {
        var basel = new Lazy<double[]>(() =>
            tape.MeanByObligor(row =>
                BaselIrb.Correlation(
                    tape.AssetClassOf(row) ?? AssetClass.Corporate,
                    pds[tape.ObligorOf(row)],
                    tape.SalesOf(row)
                )
            )
        );
        double? ofModel = model.HasAssetCorrelation ? model.AssetCorrelation : null;
        var correlations = new double[tape.Count];
        for (int i = 0; i < correlations.Length; i++)
        {
            int factor = obligors.Factors.DirectionOf[i];
            double? ofGrade =
                tape.Scale is { } scale && tape.Grades[i] >= 0
                    ? Given(scale.Grades[tape.Grades[i]].AssetCorrelation)
                    : null;
            double? ofFactor =
                factor < factors.Correlations.Length ? Given(factors.Correlations[factor]) : null;
            double chosen = Given(obligors.Factors.Correlations[i])
                ?? ofGrade
                ?? ofFactor
                ?? ofModel
                ?? basel.Value[i];
            correlations[i] = Math.Min(
                scope.AssetCorrelation(i, chosen),
                ScaleResolver.AssetCorrelation.Most
            );
        }

        return correlations;
    }
}

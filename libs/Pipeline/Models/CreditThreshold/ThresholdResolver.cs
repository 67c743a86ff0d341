using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CreditRiskPlus;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Models.Credit;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Models.CreditThreshold;

/// <summary>Checks the keys of a threshold model, and gathers its factors and obligors.</summary>
internal static class ThresholdResolver
{
    // Of the series for the variance.
    private const double DeviationError = 1e-10;

    private static readonly Bounds Freedom = new(1, 1e6, "a number of degrees of freedom");

    /// <summary>Null after a fault.</summary>
    public static NamedModel? Resolve(CreditThresholdModel model, Field at, ModelScope scope)
    {
        var irb = IrbTerms.Of(scope);
        if (
            Read(model, null, irb, at, scope) is not { } source
            || source.Resolve(irb, at, scope) is not { } named
        )
        {
            return null;
        }

        named = CreditSource.IsWholeJob(scope)
            ? named with
            {
                Additions = [ExactMomentsOf(named.Model)],
            }
            : named;
        if (model.WalkFrom is not { } from)
        {
            return named;
        }

        var earlier = new EarlierBook(
            from.Portfolio is not null,
            from.Ratings is not null,
            from.Model is not null,
            from.HasCapital ? from.Capital : null,
            ReadEarlier
        );
        return WalkResolver.AddTo(named, source, earlier, at["walkFrom"], scope);

        CreditSource? ReadEarlier() =>
            from.Model is null
                ? Read(
                    new CreditThresholdModel(SettingsOf(model))
                    {
                        Portfolio = from.Portfolio,
                        Ratings = from.Ratings,
                    },
                    source.Tape.Scale,
                    null,
                    at["walkFrom"],
                    scope
                )
                : Read(from.Model, null, null, at["walkFrom"]["model"], scope);
    }

    // The scale serves a model that has no ratings of its own.
    private static CreditSource? Read(
        CreditThresholdModel model,
        MasterScale? scale,
        IrbTerms? irb,
        Field at,
        ModelScope scope
    )
    {
        CheckNumbers(model, at);
        TapeGroupings.Check(model.GroupBy, at["groupBy"]);
        model.Rounding = at["rounding"].Choice(model.Rounding, Rounding.Stochastic);
        LossRounding rounding = RoundingKeys.Resolve(model.Rounding, model.HasLossUnit, at);
        Severity? shared = model.Severity is null
            ? null
            : SeverityResolver.Resolve(model.Severity, at["severity"], scope);
        var factors = ThresholdFactors.Resolve(model, at);
        bool hasOwnScale = model.Ratings is not null || model.Grades.Count > 0;
        scale = hasOwnScale ? ScaleOf(model, at, scope) : scale;
        if (factors is null || (hasOwnScale && scale is null))
        {
            return null;
        }

        bool needsCorrelations =
            !model.HasAssetCorrelation
            && (factors.Names.Length == 0 || factors.Correlations.Any(double.IsNaN));
        if (
            ThresholdObligors.Read(
                model,
                factors,
                new TapeOptions(model.GroupBy, scale, irb, needsCorrelations),
                at,
                scope
            )
            is not { } obligors
        )
        {
            return null;
        }

        return new CreditSource(
            obligors.Tape,
            SettingsOf(model),
            new ThresholdAssembly(model, factors, obligors, shared, rounding, scope).Build
        );
    }

    private static void CheckNumbers(CreditThresholdModel model, Field at)
    {
        if (model.HasLossUnit)
        {
            at["lossUnit"].Checked(model.LossUnit, Bounds.Positive);
        }

        if (model.HasDegreesOfFreedom)
        {
            at["degreesOfFreedom"].Checked(model.DegreesOfFreedom, Freedom);
        }

        if (model.HasAssetCorrelation)
        {
            at["assetCorrelation"].Checked(model.AssetCorrelation, ScaleResolver.AssetCorrelation);
        }
    }

    private static MasterScale? ScaleOf(CreditThresholdModel model, Field at, ModelScope scope) =>
        model switch
        {
            { Ratings: null } => ScaleResolver.Inline(model.Grades, at["grades"]),
            { Grades.Count: 0 } => ScaleResolver.Read(
                model.Ratings,
                at["ratings"],
                scope,
                hasCorrelations: true
            ),
            _ => at["grades"].Refuse<MasterScale>("cannot stand beside ratings. Give one of them."),
        };

    private static CreditThresholdModel SettingsOf(CreditThresholdModel model)
    {
        var settings = new CreditThresholdModel(model)
        {
            Portfolio = null,
            Ratings = null,
            WalkFrom = null,
        };
        settings.Units.Clear();
        settings.GroupBy.Clear();
        settings.Grades.Clear();
        return settings;
    }

    // They have formulas, so a simulated total gives these in place of its sample's.
    private static Addition ExactMomentsOf(ILossModel model) => new("moments", (result, _) =>
        {
            if (result.Method == Method.Simulation)
            {
                result.Total.Mean = ToFigure(model.Moments.MeanWithError);
                result.Total.StandardDeviation = model.Moments.StandardDeviation is { } deviation
                    ? ToFigure(new Estimate(deviation, DeviationError * deviation))
                    : result.Total.StandardDeviation;
            }

            return [result.Total.Mean, result.Total.StandardDeviation];
        });
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Resolving;
using static ShockPlatform.Pipeline.Artifacts.Figures;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>The Basel IRB capital of a credit book.</summary>
internal static class IrbFigures
{
    /// <summary>Null unless the model is a credit book.</summary>
    public static IrbCapital? Of(ResolvedJob job, Result result, Workers workers) =>
        job.Named.Exposures is { } book ? Irb(book, job.Job.Capital.Maturity) : null;

    private static IrbCapital Irb(CreditExposures book, double maturity)
    {
        double capital = BaselIrb.Capital(book.Losses, book.Pds, maturity);
        return new IrbCapital
        {
            Maturity = maturity,
            Capital = ToFigure(Estimate.FromFormula(capital)),
            RiskWeightedAssets = ToFigure(
                Estimate.FromFormula(BaselIrb.AssetsPerCapital * capital)
            ),
        };
    }
}

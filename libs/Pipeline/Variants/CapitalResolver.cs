using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Measures;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Variants;

/// <summary>What the capital needs besides the result.</summary>
/// <param name="Parts">Null when there are too many for stand-alone figures.</param>
/// <param name="IsSimulated">The stand-alone figures must be simulated.</param>
internal sealed record CapitalPlan(UnitGroups? Parts, bool IsSimulated, ModelVariants Variants)
{
    // Each step is a message and a record, so small variants share one.
    private const int MostSteps = 50;

    /// <summary>How many stand-alone models are solved. A single part is the whole.</summary>
    public int VariantCount => Parts?.Names.Count is > 1 and int count ? count : 0;

    public int Steps => Math.Min(VariantCount, MostSteps);

    public IEnumerable<int> PartsOfStep(int step) =>
        Enumerable.Range(0, VariantCount).Where(part => part % Steps == step);

    public ILossModel Alone(int part, CancellationToken cancellation) =>
        Variants.Only(unit => Parts?.GroupOfUnit[unit] == part, cancellation);
}

/// <summary>
/// Checks a job's capital presets, and chooses the parts that are also taken alone.
/// </summary>
internal static class CapitalResolver
{
    // Each part is the whole model again, with the other units' losses set to 0.
    private const int MostAnalyticParts = 1000;
    private const int MostSimulatedParts = 50;
    private const double MostPartsTimesUnits = 5e7;

    // In years: that of Basel's foundation approach.
    private const double DefaultMaturity = 2.5;

    private static readonly Bounds Maturity = new(1, 5, "a number of years");

    public static CapitalMeasure Definition(CapitalPreset preset) =>
        preset switch
        {
            CapitalPreset.SolvencyIi => CapitalMeasure.SolvencyII,
            CapitalPreset.SwissSolvencyTest => CapitalMeasure.SwissSolvencyTest,
            CapitalPreset.BaselEconomic => CapitalMeasure.BaselEconomic,
            _ => CapitalMeasure.OperationalRisk,
        };

    /// <summary>The checks that need no model. Adds the presets' levels to the job's.</summary>
    public static void Check(Job job, Field root)
    {
        if (job.Capital is not { } settings)
        {
            return;
        }

        Field at = root["capital"];
        if (settings.Presets.Count == 0)
        {
            at["presets"]
                .Report(
                    "is missing. List some of solvencyII, swissSolvencyTest, "
                        + "baselEconomic and operationalRisk."
                );
        }

        foreach ((int i, CapitalPreset preset) in settings.Presets.Index())
        {
            if (
                preset == CapitalPreset.Unspecified
                || !Enum.IsDefined(preset)
                || settings.Presets.IndexOf(preset) < i
            )
            {
                at["presets"][i].Report("should be a known preset, given once.");
            }
        }

        if (job.Horizon is < 1 or > 1)
        {
            root["horizon"]
                .Report("must be 1 with capital presets, which are measures of one year.");
        }

        settings.Maturity = at["maturity"]
            .Checked(settings.HasMaturity ? settings.Maturity : DefaultMaturity, Maturity);
        double[] levels =
        [
            .. job
                .Levels.Union(settings.Presets.Select(preset => Definition(preset).Level))
                .Order(),
        ];
        job.Levels.Clear();
        job.Levels.AddRange(levels);
    }

    public static CapitalPlan Resolve(Job job, NamedModel named, ModelVariants variants, Field at)
    {
        if (named.Model.Moments.HasInfiniteMean)
        {
            foreach (
                (int i, _) in job
                    .Capital.Presets.Index()
                    .Where(preset => Definition(preset.Item).NeedsMean)
            )
            {
                at["presets"]
                    [i]
                    .Report(
                        "has no meaning for a total with an infinite mean. "
                            + "Only operationalRisk, which is VaR alone, has."
                    );
            }
        }

        if (named.Exposures is null && job.Capital.Maturity != DefaultMaturity)
        {
            at.Source.Warn(
                WarningCode.NoEffect,
                $"{at["maturity"].Path} has no effect: only a "
                    + "creditRiskPlus book has Basel IRB capital."
            );
        }

        string column = job.Capital.StandAloneBy;
        UnitGroups? parts =
            column.Length == 0
                ? UnitGroups.EachAlone(named)
                : UnitGroups.By(column, named, at["standAloneBy"]);
        bool isSimulated = job.Method == Method.Simulation;
        double most = Math.Min(
            isSimulated ? MostSimulatedParts : MostAnalyticParts,
            Math.Floor(MostPartsTimesUnits / named.Model.UnitMeans.Length)
        );
        if (parts?.Names.Count > most)
        {
            at.Source.Warn(
                WarningCode.LeftOut,
                "The capital has no stand-alone figures or diversification benefit: "
                    + $"{parts.Names.Count:N0} parts are past the limit of {most:N0} for this "
                    + "job. Set capital.standAloneBy to a groupBy column with fewer values."
            );
            parts = null;
        }

        return new CapitalPlan(parts, isSimulated, variants);
    }
}

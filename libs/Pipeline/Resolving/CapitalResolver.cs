using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>What the capital step needs besides the result.</summary>
/// <param name="Names">Of the parts: the units, or the groups of one grouping.</param>
/// <param name="PartOfUnit">Null when there are too many parts for stand-alone figures.</param>
/// <param name="IsSimulated">The stand-alone figures must be simulated.</param>
internal sealed record CapitalPlan(TextColumn Names, int[]? PartOfUnit, bool IsSimulated, ModelVariants Variants, CreditExposures? Exposures)
{
    /// <summary>How many stand-alone models are solved.</summary>
    public int Parts => PartOfUnit is null || Names.Count == 1 ? 0 : Names.Count;
}

internal static class CapitalResolver
{
    // Each part is the whole model again, with the other units' losses set to 0.
    private const int MostAnalyticParts = 1000;
    private const int MostSimulatedParts = 50;
    private const double MostPartsTimesUnits = 5e7;

    // In years: that of Basel's foundation approach.
    private const double DefaultMaturity = 2.5;

    private static readonly Bounds Maturity = new(1, 5, "a number of years");

    /// <summary>The measure that a preset stands for, with no figures yet.</summary>
    public static CapitalFigures Definition(CapitalPreset preset) => preset switch
    {
        CapitalPreset.SolvencyIi => new() { Preset = preset, Level = 0.995, LessMean = true },
        CapitalPreset.SwissSolvencyTest => new() { Preset = preset, Level = 0.99, IsShortfall = true },
        CapitalPreset.BaselEconomic => new() { Preset = preset, Level = 0.999, LessMean = true },
        _ => new() { Preset = preset, Level = 0.999 },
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
            at["presets"].Report("is missing. List some of solvencyII, swissSolvencyTest, baselEconomic and operationalRisk.");
        }

        foreach ((int i, _) in settings.Presets.Index().Where(preset => preset.Item == CapitalPreset.Unspecified || !Enum.IsDefined(preset.Item) || settings.Presets.IndexOf(preset.Item) < preset.Index))
        {
            at["presets"][i].Report("should be a known preset, given once.");
        }

        if (job.Horizon is < 1 or > 1)
        {
            root["horizon"].Report("must be 1 with capital presets, which are measures of one year.");
        }

        settings.Maturity = at["maturity"].Checked(settings.HasMaturity ? settings.Maturity : DefaultMaturity, Maturity);
        double[] levels = [.. job.Levels.Union(settings.Presets.Select(preset => Definition(preset).Level)).Order()];
        job.Levels.Clear();
        job.Levels.AddRange(levels);
    }

    public static CapitalPlan Resolve(Job job, NamedModel named, CreditExposures? exposures, ModelVariants variants, Field at)
    {
        if (double.IsInfinity(named.Model.Cumulants.Mean))
        {
            foreach ((int i, _) in job.Capital.Presets.Index().Where(preset => Definition(preset.Item) is { LessMean: true } or { IsShortfall: true }))
            {
                at["presets"][i].Report("has no meaning for a total with an infinite mean. Only operationalRisk, which is VaR alone, has.");
            }
        }

        if (exposures is null && job.Capital.Maturity != DefaultMaturity)
        {
            at.Source.Warnings.Add($"{at["maturity"].Path} has no effect: only a creditRiskPlus book has Basel IRB capital.");
        }

        NamedPartition? grouping = null;
        int[]? parts = job.Capital.StandAloneBy.Length == 0
            ? [.. Enumerable.Range(0, named.UnitNames.Count)]
            : ModelVariants.GroupsOfUnits(named, job.Capital.StandAloneBy, at["standAloneBy"], out grouping);
        TextColumn names = grouping?.Names ?? named.UnitNames;
        bool isSimulated = job.Method == Method.Simulation;
        double most = Math.Min(isSimulated ? MostSimulatedParts : MostAnalyticParts, Math.Floor(MostPartsTimesUnits / named.Model.UnitMeans.Length));
        if (names.Count > most)
        {
            at.Source.Warnings.Add($"The capital has no stand-alone figures or diversification benefit: {names.Count:N0} parts are past the limit of {most:N0} "
                + "for this job. Set capital.standAloneBy to a groupBy column with fewer values.");
        }

        return new CapitalPlan(names, names.Count > most ? null : parts, isSimulated, variants, exposures);
    }
}

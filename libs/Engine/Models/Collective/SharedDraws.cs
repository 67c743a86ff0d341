namespace ShockPlatform.Engine.Models.Collective;

/// <summary>What the units share in a run of trials, drawn once for all of them.</summary>
internal sealed class SharedDraws
{
    private readonly ulong seed;
    private readonly int trials;
    private readonly double[][]? counts;
    private Dictionary<Contagion, double[]>? multipliers;

    public SharedDraws(
        IReadOnlyList<CollectiveUnit> units,
        ICountCoupling? coupling,
        ulong seed,
        long firstTrial,
        int trials
    )
    {
        this.seed = seed;
        this.trials = trials;
        FirstTrial = firstTrial;
        counts = coupling is null ? null : Coupled(units, coupling);
    }

    public long FirstTrial { get; }

    /// <summary>A unit's count in each trial. Null if the counts are not coupled.</summary>
    public double[]? CountsOf(int unit) => counts?[unit];

    /// <summary>Its value in each trial. Null for no contagion.</summary>
    public double[]? Of(Contagion? contagion)
    {
        if (contagion is null)
        {
            return null;
        }

        if (!(multipliers ??= []).TryGetValue(contagion, out double[]? values))
        {
            multipliers[contagion] = values = new double[trials];
            for (int i = 0; i < trials; i++)
            {
                values[i] = contagion.Draw(seed, FirstTrial + i);
            }
        }

        return values;
    }

    private double[][] Coupled(IReadOnlyList<CollectiveUnit> units, ICountCoupling coupling)
    {
        double[]?[] followed = [.. units.Select(unit => Of(unit.FrequencyContagion))];
        double[][] byUnit = [.. units.Select(_ => new double[trials])];
        var given = new double?[units.Count];
        var drawn = new double[units.Count];
        for (int i = 0; i < trials; i++)
        {
            for (int j = 0; j < given.Length; j++)
            {
                given[j] = followed[j]?[i];
            }

            coupling.Draw(seed, FirstTrial + i, given, drawn);
            for (int j = 0; j < drawn.Length; j++)
            {
                byUnit[j][i] = drawn[j];
            }
        }

        return byUnit;
    }
}

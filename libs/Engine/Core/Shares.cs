namespace ShockPlatform.Engine.Core;

/// <summary>One figure for each unit or group.</summary>
internal sealed record EstimateColumn(double[] Values, double[] Errors)
{
    public EstimateColumn(int length)
        : this(new double[length], new double[length]) { }

    public Estimate this[int index]
    {
        get => new(Values[index], Errors[index]);
        set
        {
            Values[index] = value.Value;
            Errors[index] = value.Error;
        }
    }

    /// <summary>A sum that is infinite has no error, whatever its finite terms have.</summary>
    public EstimateColumn Map(Func<double[], double[]> map)
    {
        var mapped = new EstimateColumn(map(Values), map(Errors));
        for (int i = 0; i < mapped.Values.Length; i++)
        {
            if (double.IsInfinity(mapped.Values[i]))
            {
                mapped.Errors[i] = 0;
            }
        }

        return mapped;
    }
}

/// <summary>Euler contributions at one level.</summary>
internal sealed record LevelShares(EstimateColumn ValueAtRisk, EstimateColumn ExpectedShortfall)
{
    /// <summary>A lone unit carries the total.</summary>
    public static LevelShares Whole(LevelFigures total) =>
        new(
            new EstimateColumn(1) { [0] = total.ValueAtRisk },
            new EstimateColumn(1) { [0] = total.ExpectedShortfall }
        );

    /// <summary>Applies a sum or a split to the values and to the errors.</summary>
    public LevelShares Map(Func<double[], double[]> map) =>
        new(ValueAtRisk.Map(map), ExpectedShortfall.Map(map));
}

/// <summary>
/// The exact means of the units or groups, and their contributions by rising level.
/// </summary>
internal sealed record Shares(double[] Means, IReadOnlyList<LevelShares> Levels);

namespace ShockPlatform.Engine.Allocation;

/// <summary>One figure for each unit or group.</summary>
internal sealed record EstimateColumn(double[] Values, double[] Errors)
{
    public EstimateColumn(int length)
        : this(new double[length], new double[length])
    {
    }

    public Estimate this[int index]
    {
        get => new(Values[index], Errors[index]);
        set
        {
            Values[index] = value.Value;
            Errors[index] = value.Error;
        }
    }
}

/// <summary>Euler contributions at one level.</summary>
internal sealed record LevelShares(EstimateColumn ValueAtRisk, EstimateColumn ExpectedShortfall)
{
    /// <summary>A lone unit carries the total.</summary>
    public static LevelShares Whole(LevelFigures total) => new(
        new EstimateColumn(1) { [0] = total.ValueAtRisk },
        new EstimateColumn(1) { [0] = total.ExpectedShortfall });
}

/// <summary>The exact means of the units or groups, and their contributions by rising level.</summary>
internal sealed record Shares(double[] Means, IReadOnlyList<LevelShares> Levels);

/// <summary>Puts every unit in one group.</summary>
internal sealed record Partition(int[] GroupOfUnit, int GroupCount)
{
    public double[] Sum(double[] byUnit)
    {
        var sums = new double[GroupCount];
        for (int unit = 0; unit < byUnit.Length; unit++)
        {
            sums[GroupOfUnit[unit]] += byUnit[unit];
        }

        return sums;
    }

    /// <summary>Adds the errors too, which suits numerical errors but not standard errors.</summary>
    public Shares Sum(Shares units) => new(
        Sum(units.Means),
        [.. units.Levels.Select(level => new LevelShares(Sum(level.ValueAtRisk), Sum(level.ExpectedShortfall)))]);

    private EstimateColumn Sum(EstimateColumn column) => new(Sum(column.Values), Sum(column.Errors));
}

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
    public static LevelShares Whole(LevelFigures total) => new(
        new EstimateColumn(1) { [0] = total.ValueAtRisk },
        new EstimateColumn(1) { [0] = total.ExpectedShortfall });

    /// <summary>Applies a sum or a split to the values and to the errors.</summary>
    public LevelShares Map(Func<double[], double[]> map) => new(ValueAtRisk.Map(map), ExpectedShortfall.Map(map));
}

/// <summary>The exact means of the units or groups, and their contributions by rising level.</summary>
internal sealed record Shares(double[] Means, IReadOnlyList<LevelShares> Levels);

/// <summary>Puts every unit in one group.</summary>
internal sealed record Partition(int[] GroupOfUnit, int GroupCount)
{
    /// <summary>Where the groups are pools of alike members: each member's pool. Figures are then by member, each an equal part of its pool's.</summary>
    public int[]? PoolOfMember { get; init; }

    public double[] Sum(double[] byUnit) => AmongMembers(ByGroup(byUnit));

    /// <summary>Adds the errors too, which suits numerical errors but not standard errors.</summary>
    public Shares Sum(Shares units) => Map(units, Sum);

    /// <summary>The groups' sums, not yet shared among any members.</summary>
    public double[] ByGroup(double[] byUnit)
    {
        var sums = new double[GroupCount];
        for (int unit = 0; unit < byUnit.Length; unit++)
        {
            sums[GroupOfUnit[unit]] += byUnit[unit];
        }

        return sums;
    }

    public Shares AmongMembers(Shares groups) => Map(groups, AmongMembers);

    public double[] AmongMembers(double[] byGroup)
    {
        if (PoolOfMember is null)
        {
            return byGroup;
        }

        var members = new int[GroupCount];
        foreach (int pool in PoolOfMember)
        {
            members[pool]++;
        }

        return Array.ConvertAll(PoolOfMember, pool => byGroup[pool] / members[pool]);
    }

    private static Shares Map(Shares shares, Func<double[], double[]> map) => new(map(shares.Means), [.. shares.Levels.Select(level => level.Map(map))]);
}

namespace ShockPlatform.Engine.Core;

/// <summary>Puts every unit in one group.</summary>
internal sealed record Partition(int[] GroupOfUnit, int GroupCount)
{
    /// <summary>
    /// Where the groups are pools of alike members: each member's pool. Figures are then by member,
    /// each an equal part of its pool's.
    /// </summary>
    public int[]? PoolOfMember { get; init; }

    public double[] Sum(double[] byUnit) => AmongMembers(ByGroup(byUnit));

    /// <summary>
    /// Adds the errors too, which suits numerical errors but not standard errors.
    /// </summary>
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

    private static Shares Map(Shares shares, Func<double[], double[]> map) =>
        new(map(shares.Means), [.. shares.Levels.Select(level => level.Map(map))]);
}

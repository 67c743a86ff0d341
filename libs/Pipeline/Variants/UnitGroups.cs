using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Variants;

/// <summary>The job's units in groups.</summary>
/// <param name="GroupOfUnit">-1 for a unit that cannot lose, and so is in no grouping.</param>
internal sealed record UnitGroups(TextColumn Names, int[] GroupOfUnit)
{
    public static UnitGroups EachAlone(NamedModel named) =>
        new(named.UnitNames, [.. Enumerable.Range(0, named.UnitNames.Count)]);

    /// <summary>
    /// By one of the model's groupings, which must not cut across units. Null after a fault.
    /// </summary>
    public static UnitGroups? By(string column, NamedModel named, Field at)
    {
        if (named.Groupings.FirstOrDefault(known => known.Column == column) is not { } grouping)
        {
            string advice = Spelling.Advice(
                column,
                [.. named.Groupings.Select(known => known.Column)]
            );
            return at.Refuse<UnitGroups>(
                $"{Fault.Quote(column)} is not one of the model's "
                    + $"groupings. Add it to groupBy. {advice}"
            );
        }

        int[] groups = [.. Enumerable.Repeat(-1, named.Units?.GroupCount ?? named.UnitNames.Count)];
        foreach ((int engineUnit, int group) in grouping.Partition.GroupOfUnit.Index())
        {
            ref int own = ref groups[named.UnitOf(engineUnit)];
            if (own >= 0 && own != group)
            {
                return at.Refuse<UnitGroups>(
                    $"{Fault.Quote(column)} cuts across the units. "
                        + "Choose a grouping that puts each unit in one group."
                );
            }

            own = group;
        }

        return new UnitGroups(
            grouping.Names,
            named.Units?.PoolOfMember is { } pools
                ? [.. pools.Select(pool => groups[pool])]
                : groups
        );
    }
}

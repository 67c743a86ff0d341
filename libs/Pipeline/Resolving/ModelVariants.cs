using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>Builds a resolved job's model again under a stress, through the same resolver.</summary>
internal sealed class ModelVariants(Job job, IReadOnlyList<Artifact> tables)
{
    /// <exception cref="BadInputException">The stressed model is not a valid one.</exception>
    public ILossModel With(Stress stress, CancellationToken cancellation)
    {
        Job copy = job.Clone();
        var source = new JobSource("the changed model");
        var context = new ModelContext(copy, table => tables.First(file => file.Digest == table.Digest), stress, new Workers(1, cancellation));
        NamedModel? named = ModelResolver.Resolve(copy.Model, source.Root["model"], context);
        return named is not null && source.Faults.Count == 0 ? named.Model : throw new BadInputException(source.Faults);
    }

    /// <summary>The group of each of the job's units. Null after a fault.</summary>
    public static int[]? GroupsOfUnits(NamedModel named, string column, Field at, out NamedPartition? grouping)
    {
        grouping = named.Groupings.FirstOrDefault(known => known.Column == column);
        if (grouping is null)
        {
            at.Report($"{Fault.Quote(column)} is not one of the model's groupings. Add it to groupBy. {Spelling.Advice(column, [.. named.Groupings.Select(known => known.Column)])}");
            return null;
        }

        int[] groups = [.. Enumerable.Repeat(-1, named.Units?.GroupCount ?? named.UnitNames.Count)];
        foreach ((int cell, int group) in grouping.Partition.GroupOfUnit.Index())
        {
            ref int own = ref groups[named.Units?.GroupOfUnit[cell] ?? cell];
            if (own >= 0 && own != group)
            {
                at.Report($"{Fault.Quote(column)} cuts across the units. Choose a grouping that puts each unit in one group.");
                return null;
            }

            own = group;
        }

        return named.Units?.PoolOfMember is { } pools ? [.. pools.Select(pool => groups[pool])] : groups;
    }
}

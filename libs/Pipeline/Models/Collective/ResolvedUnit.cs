using ShockPlatform.Engine.Models.Collective;
using ShockPlatform.Pipeline.Laws;
using ShockPlatform.Pipeline.Resolving;
using CollectiveUnit = ShockPlatform.Engine.Models.Collective.CollectiveUnit;

namespace ShockPlatform.Pipeline.Models.Collective;

/// <summary>A unit of a collective model with what its queries need.</summary>
internal sealed record ResolvedUnit(
    string Name,
    CollectiveUnit Unit,
    UnitClaims Claims,
    ResolvedLayer[] Layers
)
{
    public string NameOf(ResolvedLayer layer) =>
        layer.Name.Length == 0 ? Name : $"{Name}/{layer.Name}";

    /// <summary>One for each engine unit.</summary>
    public IEnumerable<string> PartNames => Unit.SplitsCovers ? Layers.Select(NameOf) : [Name];
}

/// <summary>
/// What a query may name: the units, and then each layer of a tower as unit/layer.
/// </summary>
internal sealed class CollectiveSubjects
{
    public CollectiveSubjects(ResolvedUnit[] units)
    {
        All = [.. units.Select((_, j) => new Subject(j, null))];
        HashSet<string> taken = [.. units.Select(unit => unit.Name)];
        int engineUnit = 0;
        foreach ((int j, ResolvedUnit unit) in units.Index())
        {
            foreach ((int cover, string name) in unit.PartNames.Index())
            {
                if (taken.Add(name))
                {
                    All.Add(new Subject(j, cover));
                    Layers.Add(new NamedPart(name, engineUnit));
                }

                engineUnit++;
            }
        }
    }

    public List<Subject> All { get; }

    public List<NamedPart> Layers { get; } = [];
}

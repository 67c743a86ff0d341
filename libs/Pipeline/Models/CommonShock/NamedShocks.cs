using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Pipeline.Reading;
using ShockPlatform.Pipeline.Resolving;

namespace ShockPlatform.Pipeline.Models.CommonShock;

/// <summary>A common shock model with its names.</summary>
/// <param name="Units">Sums the cells to the job's units.</param>
/// <param name="ShockName">By the shock's number.</param>
internal sealed record NamedShocks(
    ShockBook Book,
    TextColumn UnitNames,
    Partition Units,
    IReadOnlyList<NamedPartition> Groupings,
    Func<int, string> ShockName
)
{
    /// <summary>
    /// For a book that pools alike obligors: the same with one unit for each of the job's.
    /// </summary>
    public Lazy<NamedShocks>? Unpooled { get; init; }

    public ShockBook ByUnit => Unpooled?.Value.Book ?? Book;

    public NamedModel As(ShockModel engine) =>
        new(engine, UnitNames, Groupings)
        {
            Units = Units,
            UnitLaws = new ShockUnitLaws(() => ByUnit),
            Unpooled = Unpooled is { } apart
                ? new(() => apart.Value.As(ShockModel.Of(apart.Value.Book)))
                : null,
        };
}

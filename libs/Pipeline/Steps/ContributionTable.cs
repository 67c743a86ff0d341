using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Allocation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>Every contribution of a run as length-delimited blocks, so that a reader holds one block at a time.</summary>
internal static class ContributionTable
{
    // Keeps a block near 1 MB, well within a gRPC message.
    private const int FiguresPerBlock = 50_000;

    public static ReadOnlyMemory<byte> Write(IReadOnlyList<NamedShares> tables, double[] levels, Workers workers)
    {
        int rows = FiguresPerBlock / (1 + (2 * levels.Length));
        long most = tables.Sum(table => table.Names.Bytes.Length + (table.Names.Count * (22 + (32L * levels.Length)))
            + (((table.Names.Count / rows) + 1) * (64L + (3 * table.Column.Length) + (64 * levels.Length))));
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)most);
        using var output = new CodedOutputStream(bytes);
        foreach (NamedShares table in tables)
        {
            for (int first = 0; first < table.Names.Count; first += rows)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                output.WriteMessage(Block(table, levels, first..Math.Min(first + rows, table.Names.Count)));
            }
        }

        return bytes.AsMemory(0, (int)output.Position);
    }

    /// <summary>The units' blocks, then each grouping's.</summary>
    public static IEnumerable<ContributionBlock> Read(Artifact table)
    {
        using MemoryStream stream = table.OpenRead();
        while (stream.Position < stream.Length)
        {
            yield return ContributionBlock.Parser.ParseDelimitedFrom(stream);
        }
    }

    private static ContributionBlock Block(NamedShares table, double[] levels, Range rows)
    {
        var block = new ContributionBlock { Column = table.Column, Means = new FigureColumn() };
        block.Names.Capacity = block.Means.Errors.Capacity = rows.End.Value - rows.Start.Value;
        block.Means.Values.AddRange(table.Shares.Means.AsSpan(rows));
        for (int j = rows.Start.Value; j < rows.End.Value; j++)
        {
            block.Names.Add(table.Names[j]);
            block.Means.Errors.Add(table.Mean(j).Error);
        }

        block.Levels.AddRange(table.Shares.Levels.Select((level, i) => new LevelColumns
        {
            Level = levels[i],
            ValueAtRiskContributions = Column(level.ValueAtRisk, rows),
            ExpectedShortfallContributions = Column(level.ExpectedShortfall, rows),
        }));
        return block;
    }

    private static FigureColumn Column(EstimateColumn estimates, Range rows)
    {
        var column = new FigureColumn();
        column.Values.AddRange(estimates.Values.AsSpan(rows));
        column.Errors.AddRange(estimates.Errors.AsSpan(rows));
        return column;
    }
}

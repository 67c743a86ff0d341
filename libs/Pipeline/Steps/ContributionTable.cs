using System.Runtime.InteropServices;
using System.Text;
using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;

namespace ShockPlatform.Pipeline.Steps;

/// <summary>
/// Every contribution of a run as length-delimited blocks, so that a reader holds one block at a
/// time.
/// </summary>
internal static class ContributionTable
{
    // Keeps a block near 1 MB, well within a gRPC message.
    private const int FiguresPerBlock = 50_000;

    // Straight from the columns, since building the messages first took 0.11 s for a million rows.
    // A test holds it to their bytes.
    public static ReadOnlyMemory<byte> Write(
        IReadOnlyList<NamedShares> tables,
        double[] levels,
        Workers workers
    )
    {
        int rows = FiguresPerBlock / (1 + (2 * levels.Length));
        Block[] blocks =
        [
            .. tables.SelectMany(table =>
                Enumerable
                    .Range(0, (table.Names.Count + rows - 1) / rows)
                    .Select(i => new Block(
                        table,
                        levels,
                        i * rows,
                        Math.Min(rows, table.Names.Count - (i * rows))
                    ))
            ),
        ];
        var ends = new int[blocks.Length + 1];
        for (int i = 0; i < blocks.Length; i++)
        {
            ends[i + 1] = checked(ends[i] + Wire.Delimited(blocks[i].Size));
        }

        byte[] bytes = GC.AllocateUninitializedArray<byte>(ends[^1]);
        workers.ForEach(blocks.Length, i =>
            blocks[i].Write(new Wire(bytes.AsSpan(ends[i]..ends[i + 1])))
        );
        return bytes;
    }

    /// <summary>The units' blocks, then each grouping's.</summary>
    public static IEnumerable<ContributionBlock> Read(Artifact table) =>
        Split(table).Select(block => ContributionBlock.Parser.ParseFrom(block.Span));

    /// <summary>The same blocks, each as its bytes.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> Split(Artifact table)
    {
        using MemoryStream stream = table.OpenRead();
        using var lengths = new BinaryReader(stream);
        while (stream.Position < stream.Length)
        {
            int length = lengths.Read7BitEncodedInt();
            yield return table.Bytes.Slice((int)stream.Position, length);
            stream.Position += length;
        }
    }

    private sealed class Block(NamedShares table, double[] levels, int first, int count)
    {
        private readonly byte[] column = Encoding.UTF8.GetBytes(table.Column);

        public int Size =>
            field > 0
                ? field
                : field =
                    HeadingSize
                    + NamesSize()
                    + Wire.Field(ColumnSize)
                    + (levels.Length * Wire.Field(LevelSize));

        private int HeadingSize => column.Length > 0 ? Wire.Field(column.Length) : 0;

        private int ColumnSize => 2 * Wire.Field(sizeof(double) * count);

        private int LevelSize => 1 + sizeof(double) + (2 * Wire.Field(ColumnSize));

        public void Write(Wire wire)
        {
            wire.Length(Size);
            if (column.Length > 0)
            {
                wire.Bytes(ContributionBlock.ColumnFieldNumber, column);
            }

            using var room = new Scratch(count);
            Span<double> meanErrors = room.Numbers;
            for (int row = 0; row < count; row++)
            {
                wire.Bytes(ContributionBlock.NamesFieldNumber, table.Names.At(first + row));
                meanErrors[row] = table.Mean(first + row).Error;
            }

            WriteColumn(
                ref wire,
                ContributionBlock.MeansFieldNumber,
                table.Shares.Means.AsSpan(first, count),
                meanErrors
            );

            foreach ((double level, LevelShares shares) in levels.Zip(table.Shares.Levels))
            {
                wire.Start(ContributionBlock.LevelsFieldNumber, LevelSize);
                wire.Double(LevelColumns.LevelFieldNumber, level);
                WriteColumn(
                    ref wire,
                    LevelColumns.ValueAtRiskContributionsFieldNumber,
                    shares.ValueAtRisk
                );
                WriteColumn(
                    ref wire,
                    LevelColumns.ExpectedShortfallContributionsFieldNumber,
                    shares.ExpectedShortfall
                );
            }
        }

        private int NamesSize()
        {
            int size = 0;
            for (int row = first; row < first + count; row++)
            {
                size += Wire.Field(table.Names.At(row).Length);
            }

            return size;
        }

        private void WriteColumn(ref Wire wire, int number, EstimateColumn estimates) =>
            WriteColumn(
                ref wire,
                number,
                estimates.Values.AsSpan(first, count),
                estimates.Errors.AsSpan(first, count)
            );

        private void WriteColumn(
            ref Wire wire,
            int number,
            scoped ReadOnlySpan<double> values,
            scoped ReadOnlySpan<double> errors
        )
        {
            wire.Start(number, ColumnSize);
            wire.Bytes(FigureColumn.ValuesFieldNumber, MemoryMarshal.AsBytes(values));
            wire.Bytes(FigureColumn.ErrorsFieldNumber, MemoryMarshal.AsBytes(errors));
        }
    }

    /// <summary>
    /// Protobuf's encoding, for field numbers below 16 on a little-endian processor.
    /// </summary>
    private ref struct Wire(Span<byte> room)
    {
        private Span<byte> room = room;

        public static int Delimited(int length) =>
            CodedOutputStream.ComputeLengthSize(length) + length;

        public static int Field(int length) => 1 + Delimited(length);

        public void Length(int length) => Varint.Write(length, ref room);

        public void Start(int number, int length)
        {
            Put((byte)WireFormat.MakeTag(number, WireFormat.WireType.LengthDelimited));
            Length(length);
        }

        public void Bytes(int number, scoped ReadOnlySpan<byte> bytes)
        {
            Start(number, bytes.Length);
            bytes.CopyTo(room);
            room = room[bytes.Length..];
        }

        public void Double(int number, double value)
        {
            Put((byte)WireFormat.MakeTag(number, WireFormat.WireType.Fixed64));
            MemoryMarshal.Write(room, value);
            room = room[sizeof(double)..];
        }

        private void Put(byte value)
        {
            room[0] = value;
            room = room[1..];
        }
    }
}

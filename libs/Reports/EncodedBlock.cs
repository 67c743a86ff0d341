using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;

namespace ShockPlatform.Reports;

/// <summary>
/// A <see cref="ContributionBlock"/> as it is stored, read where it lies. Parsing the messages of a
/// million rows makes 105 MB of garbage, on one thread.
/// </summary>
internal sealed class EncodedBlock(ReadOnlyMemory<byte> bytes)
{
    /// <summary>Empty when the rows are units.</summary>
    public string Column
    {
        get
        {
            var fields = new Fields(bytes.Span);
            return fields.MoveNext() && fields.Number == ContributionBlock.ColumnFieldNumber
                ? Encoding.UTF8.GetString(fields.Content)
                : "";
        }
    }

    /// <summary>Its fields, which start with the column and the names.</summary>
    public Fields Walk() => new(bytes.Span);

    public ContributionBlock Parse() => ContributionBlock.Parser.ParseFrom(bytes.Span);

    /// <summary>The means, then each level's contributions to VaR and to ES.</summary>
    public EncodedColumn[] Figures()
    {
        var columns = new List<EncodedColumn>();
        for (Fields fields = Walk(); fields.MoveNext(); )
        {
            if (fields.Number == ContributionBlock.MeansFieldNumber)
            {
                columns.Add(ColumnOf(fields.Content));
            }
            else if (fields.Number == ContributionBlock.LevelsFieldNumber)
            {
                columns.Add(
                    ColumnOf(Find(fields.Content, LevelColumns.ValueAtRiskContributionsFieldNumber))
                );
                columns.Add(
                    ColumnOf(
                        Find(fields.Content, LevelColumns.ExpectedShortfallContributionsFieldNumber)
                    )
                );
            }
        }

        return [.. columns];
    }

    private static ReadOnlySpan<byte> Find(ReadOnlySpan<byte> message, int number)
    {
        for (var fields = new Fields(message); fields.MoveNext(); )
        {
            if (fields.Number == number)
            {
                return fields.Content;
            }
        }

        throw new InvalidDataException("A table of contributions lacks a column.");
    }

    private EncodedColumn ColumnOf(ReadOnlySpan<byte> column) =>
        new(
            Kept(Find(column, FigureColumn.ValuesFieldNumber)),
            Kept(Find(column, FigureColumn.ErrorsFieldNumber))
        );

    private ReadOnlyMemory<byte> Kept(ReadOnlySpan<byte> part)
    {
        _ = bytes.Span.Overlaps(part, out int start);
        return bytes.Slice(start, part.Length);
    }

    /// <summary>The fields of a message that has only doubles and fields with a length.</summary>
    internal ref struct Fields(ReadOnlySpan<byte> message)
    {
        private ReadOnlySpan<byte> rest = message;

        public int Number { get; private set; }

        public ReadOnlySpan<byte> Content { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            if (rest.IsEmpty)
            {
                return false;
            }

            uint tag = (uint)Varint.Read(ref rest);
            Number = WireFormat.GetTagFieldNumber(tag);
            int length =
                WireFormat.GetTagWireType(tag) == WireFormat.WireType.Fixed64
                    ? sizeof(double)
                    : Varint.Read(ref rest);
            Content = rest[..length];
            rest = rest[length..];
            return true;
        }
    }
}

/// <summary>A <see cref="FigureColumn"/> as it is stored, on a little-endian processor.</summary>
internal sealed class EncodedColumn(ReadOnlyMemory<byte> values, ReadOnlyMemory<byte> errors)
{
    public ReadOnlySpan<double> Values => MemoryMarshal.Cast<byte, double>(values.Span);

    public ReadOnlySpan<double> Errors => MemoryMarshal.Cast<byte, double>(errors.Span);
}

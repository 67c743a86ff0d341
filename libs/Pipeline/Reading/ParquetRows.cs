using System.Globalization;
using System.Text;
using Parquet;
using Parquet.Schema;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// The rows of a Parquet file, as the text that a CSV file would have: the columns' names are line
/// 1. A column of lists or records is empty.
/// </summary>
internal sealed class ParquetRows : RawRows
{
    private readonly ParquetReader reader;
    private readonly Parquet.Schema.Field[] fields;
    private readonly Func<int, string>?[] cells;
    private ParquetRowGroupReader? group;
    private int nextGroup;
    private int row;

    public ParquetRows(Artifact file)
    {
        reader = ParquetReader.CreateAsync(file.OpenRead()).GetAwaiter().GetResult();
        fields = [.. reader.Schema.Fields];
        cells = new Func<int, string>?[fields.Length];
    }

    public override int Count => fields.Length;

    // A column is decoded when it is first asked for, one group of rows at a time.
    public override ReadOnlySpan<char> this[int column] =>
        group is null
            ? fields[column].Name
            : (cells[column] ??= Decode(fields[column]))(row).AsSpan().Trim();

    public static bool IsParquet(Artifact file) =>
        file.Bytes.Span.StartsWith("PAR1"u8)
        && (file.Bytes.Span.EndsWith("PAR1"u8) || file.Bytes.Span.Contains((byte)0));

    /// <summary>The library reports a damaged file by failures of nearly every kind.</summary>
    public static bool IsDamage(Exception failure) =>
        failure is not (OperationCanceledException or BadInputException);

    public override bool IsNumber(int column) =>
        group is not null
        && fields[column] is DataField field
        && Type.GetTypeCode(field.ClrType) is >= TypeCode.SByte and <= TypeCode.Decimal;

    public override bool MoveNext()
    {
        if (++Line == 1)
        {
            return true;
        }

        for (row++; group is null || row >= group.RowCount; row = 0)
        {
            if (nextGroup == reader.RowGroupCount)
            {
                return false;
            }

            group?.Dispose();
            group = reader.OpenRowGroupReader(nextGroup++);
            Array.Clear(cells);
        }

        return true;
    }

    public override void Dispose()
    {
        group?.Dispose();
        reader.DisposeAsync().AsTask().GetAwaiter().GetResult();
    }

    private Func<int, string> Decode(Parquet.Schema.Field column)
    {
        if (column is not DataField { IsArray: false } field)
        {
            return _ => "";
        }

        return Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Double => Values<double>(field),
            TypeCode.Single => Values<float>(field),
            TypeCode.Decimal => Values<decimal>(field),
            TypeCode.Int64 => Values<long>(field),
            TypeCode.Int32 => Values<int>(field),
            TypeCode.Int16 => Values<short>(field),
            TypeCode.SByte => Values<sbyte>(field),
            TypeCode.UInt64 => Values<ulong>(field),
            TypeCode.UInt32 => Values<uint>(field),
            TypeCode.UInt16 => Values<ushort>(field),
            TypeCode.Byte => Values<byte>(field),
            TypeCode.Boolean => Values<bool>(field),
            TypeCode.DateTime => Values<DateTime>(field, "yyyy-MM-dd"),
            _ when field.ClrType == typeof(DateOnly) => Values<DateOnly>(field, "yyyy-MM-dd"),
            _ when field.ClrType == typeof(Guid) => Values<Guid>(field),
            _ when field.ClrType == typeof(string)
                    || field.ClrType == typeof(ReadOnlyMemory<char>) => Texts(field),
            _ when field.ClrType == typeof(byte[])
                    || field.ClrType == typeof(ReadOnlyMemory<byte>) => Bytes(field),
            _ => _ => "",
        };
    }

    private Func<int, string> Values<T>(DataField field, string? format = null)
        where T : struct
    {
        if (!field.IsNullable)
        {
            var values = new T[group!.RowCount];
            Wait(group.ReadAsync(field, values.AsMemory()));
            return index => Text(values[index]);
        }

        var optional = new T?[group!.RowCount];
        Wait(group.ReadAsync<T>(field, optional.AsMemory()));
        return index => optional[index] is { } value ? Text(value) : "";

        string Text(T value) =>
            value is IFormattable number
                ? number.ToString(format, CultureInfo.InvariantCulture)
                : $"{value}";
    }

    private Func<int, string> Texts(DataField field)
    {
        var texts = new string?[group!.RowCount];
        Wait(group.ReadAsync(field, texts.AsMemory()));
        return index => texts[index] ?? "";
    }

    // Older writers do not mark their text as such.
    private Func<int, string> Bytes(DataField field)
    {
        var texts = new byte[]?[group!.RowCount];
        Wait(group.ReadAsync(field, texts.AsMemory()));
        return index => Encoding.UTF8.GetString(texts[index] ?? []);
    }

    // The file is in memory, so nothing is waited for.
    private static void Wait(ValueTask reading) => reading.AsTask().GetAwaiter().GetResult();
}

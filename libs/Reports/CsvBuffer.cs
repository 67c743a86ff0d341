using System.Buffers;
using System.Buffers.Text;
using System.Text;

namespace ShockPlatform.Reports;

/// <summary>Builds CSV rows straight in UTF-8.</summary>
internal sealed class CsvBuffer(int capacity = 256)
{
    private const int MostNumberBytes = 32;

    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",;\t\"\r\n");

    private readonly ArrayBufferWriter<byte> bytes = new(Math.Max(capacity, 1));
    private bool hasCell;

    public ReadOnlySpan<byte> Written => bytes.WrittenSpan;

    /// <summary>Text that a spreadsheet would take for a formula gets an apostrophe first, as does text that starts with one.</summary>
    public CsvBuffer Text(string text)
    {
        if (text.AsSpan().TrimStart() is ['=' or '+' or '-' or '@', ..] || text is ['\t' or '\r' or '\'', ..])
        {
            text = $"'{text}";
        }

        Separate();
        Encoding.UTF8.GetBytes(text.AsSpan().ContainsAny(NeedsQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text, bytes);
        return this;
    }

    /// <summary>The shortest digits that read back as the same double.</summary>
    public CsvBuffer Number(double value) => Number(value, default);

    /// <summary>Three digits, which is more than an error estimate has.</summary>
    public CsvBuffer Error(double value) => Number(value, new StandardFormat('G', 3));

    public void EndRow()
    {
        bytes.Write("\n"u8);
        hasCell = false;
    }

    private CsvBuffer Number(double value, StandardFormat format)
    {
        Separate();
        Utf8Formatter.TryFormat(value, bytes.GetSpan(MostNumberBytes), out int length, format);
        bytes.Advance(length);
        return this;
    }

    private void Separate()
    {
        if (hasCell)
        {
            bytes.GetSpan(1)[0] = (byte)',';
            bytes.Advance(1);
        }

        hasCell = true;
    }
}

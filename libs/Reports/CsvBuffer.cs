using System.Buffers;
using System.Text;

namespace ShockPlatform.Reports;

/// <summary>Builds CSV rows straight in UTF-8, so that blocks of them can be formatted side by side with <see cref="Digits"/>.</summary>
internal sealed class CsvBuffer(int capacity = 256)
{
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
        text = text.AsSpan().ContainsAny(NeedsQuotes) ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        bytes.Advance(Encoding.UTF8.GetBytes(text, bytes.GetSpan(3 * text.Length)));
        return this;
    }

    /// <summary>The shortest digits that read back as the same double.</summary>
    public CsvBuffer Number(double value)
    {
        Separate();
        bytes.Advance(Digits.Shortest(value, bytes.GetSpan(Digits.MostBytes)));
        return this;
    }

    /// <summary>Three digits, which is more than an error estimate has.</summary>
    public CsvBuffer Error(double value)
    {
        Separate();
        bytes.Advance(Digits.Three(value, bytes.GetSpan(Digits.MostBytes)));
        return this;
    }

    public void EndRow()
    {
        bytes.Write("\n"u8);
        hasCell = false;
    }

    public void Clear() => bytes.ResetWrittenCount();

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

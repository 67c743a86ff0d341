using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Finds a file's encoding. It never guesses a code page, and never replaces a byte that it cannot read.</summary>
internal static class TextEncodings
{
    // UTF-32 comes before UTF-16, whose mark starts the same way.
    private static readonly Encoding[] Marked =
    [
        new UTF8Encoding(true, true),
        new UTF32Encoding(false, true, true),
        new UnicodeEncoding(false, true, true),
        new UnicodeEncoding(true, true, true),
    ];

    /// <summary>The encoding with this name, or null.</summary>
    public static Encoding? Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback)
                ?? Encoding.GetEncoding(name, EncoderFallback.ExceptionFallback, DecoderFallback.ExceptionFallback);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>What a byte-order mark says, else the declared encoding, else UTF-8. Null after a fault.</summary>
    /// <param name="mend">What to do about a file in another encoding.</param>
    public static Encoding? Detect(Artifact file, Encoding? declared, string mend, FaultList faults)
    {
        Encoding encoding = Marked.FirstOrDefault(marked => file.Bytes.Span.StartsWith(marked.Preamble)) ?? declared ?? Marked[0];
        ReadOnlySpan<byte> bytes = file.Bytes.Span;
        if (bytes.StartsWith("PK\x03\x04"u8) || bytes.StartsWith((ReadOnlySpan<byte>)[0xD0, 0xCF, 0x11, 0xE0]))
        {
            faults.Add(new Fault(file.Name, 0, "", "is a workbook or an archive, not text. Save it as CSV."));
            return null;
        }

        int bad = encoding is UTF8Encoding ? FirstNotUtf8(bytes) : FirstUnreadable(bytes, encoding);
        if (bad < 0)
        {
            return encoding;
        }

        faults.Add(new Fault(file.Name, 1 + bytes[..bad].Count((byte)'\n'), "", $"is not {encoding.WebName} text. {mend}"));
        return null;
    }

    public static StreamReader Open(Artifact file, Encoding encoding) => new(file.OpenRead(), encoding, detectEncodingFromByteOrderMarks: false, 1 << 15);

    private static int FirstNotUtf8(ReadOnlySpan<byte> bytes)
    {
        if (Utf8.IsValid(bytes))
        {
            // Zero bytes are valid, but they mean UTF-16 with no mark, or no text at all.
            return bytes.IndexOf((byte)0);
        }

        int offset = 0;
        while (Rune.DecodeFromUtf8(bytes[offset..], out _, out int length) == OperationStatus.Done)
        {
            offset += length;
        }

        return offset;
    }

    private static int FirstUnreadable(ReadOnlySpan<byte> bytes, Encoding encoding)
    {
        try
        {
            encoding.GetCharCount(bytes);
            return -1;
        }
        catch (DecoderFallbackException failure)
        {
            return Math.Clamp(failure.Index, 0, bytes.Length);
        }
    }
}

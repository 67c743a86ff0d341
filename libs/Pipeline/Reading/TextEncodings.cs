using System.Buffers;
using System.Text;
using System.Text.Unicode;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// Finds a file's encoding. It never replaces a byte that it cannot read, and says when it guesses.
/// </summary>
internal static class TextEncodings
{
    private const int BufferSize = 1 << 15;

    // UTF-32 comes before UTF-16, whose mark starts the same way.
    private static readonly Encoding[] Marked =
    [
        new UTF8Encoding(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true),
        new UTF32Encoding(bigEndian: false, byteOrderMark: true, throwOnInvalidCharacters: true),
        new UnicodeEncoding(bigEndian: false, byteOrderMark: true, throwOnInvalidBytes: true),
        new UnicodeEncoding(bigEndian: true, byteOrderMark: true, throwOnInvalidBytes: true),
    ];

    /// <summary>The encoding with this name, or null.</summary>
    public static Encoding? Named(string name)
    {
        try
        {
            return CodePagesEncodingProvider.Instance.GetEncoding(
                name,
                EncoderFallback.ExceptionFallback,
                DecoderFallback.ExceptionFallback
            )
                ?? Encoding.GetEncoding(
                    name,
                    EncoderFallback.ExceptionFallback,
                    DecoderFallback.ExceptionFallback
                );
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// What a byte-order mark says, else the declared encoding, else what the bytes show. Null
    /// after a fault.
    /// </summary>
    /// <param name="mend">What to do about a file in another encoding.</param>
    public static Encoding? Detect(Artifact file, Encoding? declared, string mend, JobSource source)
    {
        ReadOnlySpan<byte> bytes = file.Bytes.Span;
        bool isUtf8 = Utf8.IsValid(bytes);
        Encoding encoding = Marked.FirstOrDefault(marked =>
            file.Bytes.Span.StartsWith(marked.Preamble)
        )
            ?? declared
            ?? bytes switch
            {
                [not 0, 0, not 0, 0, ..] => Marked[2],
                [0, not 0, 0, not 0, ..] => Marked[3],
                _ => isUtf8 || bytes.Contains((byte)0) ? Marked[0] : Guess(),
            };

        // Zero bytes are valid UTF-8, but they mean that the file is damaged, or no text at all.
        int bad = encoding switch
        {
            not UTF8Encoding => FirstUnreadable(bytes, encoding),
            _ when isUtf8 => bytes.IndexOf((byte)0),
            _ => FirstNotUtf8(bytes),
        };
        if (bad >= 0)
        {
            source.Faults.Add(
                new Fault(
                    file.Name,
                    LineOf(bytes, bad),
                    "",
                    $"is not {encoding.WebName} "
                        + $"text{(bytes[bad] == 0 ? ": it has a NUL character" : "")}. "
                        + $"{mend}"
                )
            );
        }

        return bad < 0 ? encoding : null;

        // Digits and delimiters are the same in every code page, so a wrong guess can only garble
        // names.
        Encoding Guess()
        {
            source.Note(
                $"Line {LineOf(file.Bytes.Span, FirstNotUtf8(file.Bytes.Span))} of "
                    + $"{file.Name} is not UTF-8, so the file is read as windows-1252. "
                    + $"If its names look wrong: {mend}"
            );
            return Named("windows-1252")!;
        }
    }

    public static StreamReader Open(Artifact file, Encoding encoding) =>
        new(file.OpenRead(), encoding, detectEncodingFromByteOrderMarks: false, BufferSize);

    private static int LineOf(ReadOnlySpan<byte> bytes, int offset) =>
        1 + bytes[..offset].Count((byte)'\n');

    private static int FirstNotUtf8(ReadOnlySpan<byte> bytes)
    {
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
            return Math.Clamp(failure.Index, 0, bytes.Length - 1);
        }
    }
}

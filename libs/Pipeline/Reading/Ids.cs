namespace ShockPlatform.Pipeline.Reading;

/// <summary>Ids as programs and spreadsheets rewrite them.</summary>
internal static class Ids
{
    /// <summary>The same for 101, 101.0 and 000101. Any other text stays as it is.</summary>
    public static ReadOnlySpan<char> Bare(ReadOnlySpan<char> id)
    {
        int end = id.IndexOfAnyExceptInRange('0', '9');
        if (end < 0)
        {
            return WithoutZeros(id);
        }

        bool isWhole = end > 0 && id[end] is '.' or ',' && !id[(end + 1)..].ContainsAnyExcept('0');
        return isWhole ? WithoutZeros(id[..end]) : id;
    }

    /// <summary>
    /// Whether the cell stands for "none", as for a claim that belongs to no event.
    /// </summary>
    public static bool IsNone(ReadOnlySpan<char> id) =>
        Bare(id).ToString().ToLowerInvariant()
            is ""
                or "0"
                or "-1"
                or "-"
                or "?"
                or "na"
                or "n/a"
                or "#n/a"
                or "nan"
                or "null"
                or "none"
                or "unknown";

    private static ReadOnlySpan<char> WithoutZeros(ReadOnlySpan<char> digits) =>
        digits.TrimStart('0') is { IsEmpty: false } rest
            ? rest
            : digits[..Math.Min(digits.Length, 1)];
}

using System.Globalization;
using System.Runtime.CompilerServices;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>Reads finite numbers with a decimal point or a decimal comma, and says which of the two it saw.</summary>
internal static class NumberText
{
    private static readonly NumberFormatInfo CommaFormat = new() { NumberDecimalSeparator = ",", NumberGroupSeparator = " " };

    private static ReadOnlySpan<double> PowersOfTen => [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <param name="mark">The decimal mark, or 0 if there is none.</param>
    // Up to fifteen digits and their power of ten are exact, so one division rounds correctly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryRead(ReadOnlySpan<char> text, out double value, out char mark)
    {
        long digits = 0;
        int markAt = -1;
        for (int i = 0; i < text.Length; i++)
        {
            uint digit = (uint)(text[i] - '0');
            if (digit <= 9)
            {
                digits = (10 * digits) + digit;
            }
            else if (markAt < 0 && text[i] is ('.' or ','))
            {
                markAt = i;
            }
            else
            {
                return TryReadAnyForm(text, out value, out mark);
            }
        }

        if (text.Length > 15 || text.Length <= (markAt < 0 ? 0 : 1))
        {
            return TryReadAnyForm(text, out value, out mark);
        }

        mark = markAt < 0 ? '\0' : text[markAt];
        value = markAt < 0 ? digits : digits / PowersOfTen[text.Length - 1 - markAt];
        return true;
    }

    /// <summary>Whether the mark could as well separate thousands, as in 1,234 or 12.500.</summary>
    public static bool CouldBeGrouped(ReadOnlySpan<char> text, char mark)
    {
        text = text.TrimStart("+-");
        int at = text.IndexOf(mark);
        return at is >= 1 and <= 3 && text[0] != '0' && text.Length == at + 4 && !text.ContainsAny('e', 'E');
    }

    /// <summary>Why text that is not a number is none, and the mend.</summary>
    public static string Complaint(ReadOnlySpan<char> text) => text.TrimStart("+-.").ToString().ToLowerInvariant() switch
    {
        "nan" => "is NaN, not a number. Give a finite number.",
        "inf" or "infinity" or "∞" => "is infinite. Give a finite number.",
        _ when text.EndsWith('%') => "has a percent sign. Write a fraction: 0.015 for 1.5%.",
        _ => "is not a number. Write digits with at most one decimal mark, and no thousands separator or currency sign.",
    };

    private static bool TryReadAnyForm(ReadOnlySpan<char> text, out double value, out char mark)
    {
        int at = text.IndexOfAny('.', ',');
        mark = at < 0 ? '\0' : text[at];
        return double.TryParse(text, NumberStyles.Float, mark == ',' ? CommaFormat : NumberFormatInfo.InvariantInfo, out value) && double.IsFinite(value);
    }
}

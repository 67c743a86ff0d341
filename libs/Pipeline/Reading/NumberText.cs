using System.Globalization;
using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>A number as it was written, with its signs taken off.</summary>
/// <param name="Digits">
/// With their marks and separators, and a leading minus if it is negative.
/// </param>
/// <param name="Currency">Its sign or code, or empty.</param>
internal sealed record WrittenNumber(string Digits, bool IsPercent, string Currency);

/// <summary>Reads finite numbers in the ways that people and spreadsheets write them.</summary>
internal static partial class NumberText
{
    private const int ExactDigits = 15;
    private const int LongestNumber = 100;

    public static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

    /// <summary>Reads digits with at most one mark and an exponent, and nothing else.</summary>
    /// <param name="mark">The point or comma, or 0 if there is none.</param>
    public static bool TryRead(ReadOnlySpan<char> text, out double value, out char mark) =>
        TryReadDigits(text, out value, out mark) || TryReadAnyForm(text, out value, out mark);

    /// <summary>The same for a number of few digits, with no sign and no exponent.</summary>
    // Up to fifteen digits and their power of ten are exact, so one division rounds correctly.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool TryReadDigits(ReadOnlySpan<char> text, out double value, out char mark)
    {
        // Most cells of a table of weights.
        if (text is ['0', '.' or ',', '0'])
        {
            (value, mark) = (0, text[1]);
            return true;
        }

        (value, mark) = (0, '\0');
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
                return false;
            }
        }

        if (text.Length > ExactDigits || text.Length <= (markAt < 0 ? 0 : 1))
        {
            return false;
        }

        mark = markAt < 0 ? '\0' : text[markAt];
        value = markAt < 0 ? digits : digits / PowersOfTen[text.Length - 1 - markAt];
        return true;
    }

    /// <summary>Null if the text is not a number in any notation.</summary>
    public static WrittenNumber? Undress(ReadOnlySpan<char> text)
    {
        if (text.Length > LongestNumber)
        {
            return null;
        }

        string plain = string.Concat(text.ToArray().Select(Plain));
        bool isBracketed = plain is ['(', .., ')'];
        Match match = Dressed().Match(isBracketed ? plain[1..^1] : plain);
        string currency = match.Groups["currency"].Value;
        bool isPercent = match.Groups["percent"].Success;
        int symbols = match.Groups["currency"].Captures.Count + (isPercent ? 1 : 0);
        string sign = isBracketed || match.Groups["minus"].Success ? "-" : "";
        return match.Success && symbols <= 1
            ? new WrittenNumber(sign + match.Groups["digits"].Value, isPercent, currency)
            : null;
    }

    // Full-width digits and signs stand a fixed distance from their plain forms.
    private static char Plain(char c) =>
        c switch
        {
            >= '！' and <= '～' => (char)(c - '！' + '!'),
            '−' => '-',
            _ when char.IsWhiteSpace(c) => ' ',
            _ => c,
        };

    /// <summary>
    /// The value under this decimal mark, if every other mark then parts thousands as it should.
    /// </summary>
    public static double? Under(string digits, char mark)
    {
        int end = digits.AsSpan().IndexOfAny(mark, 'e', 'E') is >= 0 and var at
            ? at
            : digits.Length;
        string whole = digits[..end].TrimStart('-');
        if (!whole.All(char.IsAsciiDigit) && !Grouped().IsMatch(whole))
        {
            return null;
        }

        string bare = new StringBuilder(digits.StartsWith('-') ? "-" : "")
            .AppendJoin("", whole.Where(char.IsAsciiDigit))
            .Append(digits[end..])
            .ToString();
        return TryRead(bare, out double value, out char seen) && (seen == mark || seen == '\0')
            ? value
            : null;
    }

    /// <summary>
    /// The double nearest to the value's decimal digits times a power of ten: 1.1% is 0.011, not
    /// 0.011000000000000001.
    /// </summary>
    public static double Shift(double value, int power)
    {
        string[] parts = value.ToString(CultureInfo.InvariantCulture).Split('E');
        return double.Parse(
            $"{parts[0]}E{power + (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0)}",
            CultureInfo.InvariantCulture
        );
    }

    /// <summary>Why text that is not a number is none, and the mend.</summary>
    public static string Complaint(ReadOnlySpan<char> text) =>
        text.TrimStart("+-.").ToString().ToLowerInvariant() switch
        {
            "nan" => "is NaN, not a number. Give a finite number.",
            "inf" or "infinity" or "∞" => "is infinite. Give a finite number.",
            ['#', ..] =>
                "is a spreadsheet's error. Mend the formula there, and save the file again.",
            _ => "is not a number. Write digits, as in 1234.5 or 1.5e6.",
        };

    private static bool TryReadAnyForm(ReadOnlySpan<char> text, out double value, out char mark)
    {
        int at = text.IndexOfAny('.', ',');
        mark = at < 0 ? '\0' : text[at];
        return double.TryParse(
                mark == ',' ? $"{text[..at]}.{text[(at + 1)..]}" : text,
                NumberStyles.Float,
                CultureInfo.InvariantCulture,
                out value
            ) && double.IsFinite(value);
    }

    [GeneratedRegex(
        $@"^'?(\+|(?<minus>-))? ?((?<currency>[A-Z]{{0,2}}\p{{Sc}}|{Currencies.Common}) ?)?(?<minus>-)?(?<digits>[.,]?[0-9]([0-9.,'’ ]*[0-9])?[.,]?([eE][-+]?[0-9]+)?) ?((?<percent>%)|(?<currency>\p{{Sc}}|{Currencies.Common}))?$"
    )]
    private static partial Regex Dressed();

    // Threes, or the Indian twos before a last three, with one separator throughout.
    [GeneratedRegex(
        @"^[1-9][0-9]{0,2}(?<s>[.,'’ ])([0-9]{3}(\k<s>[0-9]{3})*|([0-9]{2}\k<s>)+[0-9]{3})$"
    )]
    private static partial Regex Grouped();
}

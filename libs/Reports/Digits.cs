using System.Buffers.Text;
using System.Runtime.CompilerServices;

namespace ShockPlatform.Reports;

/// <summary>
/// Formats doubles of ordinary size. The runtime's formatter, which takes the rest, made up most of the 1.1 s
/// that a million rows of contributions took to write.
/// </summary>
internal static class Digits
{
    public const int MostBytes = 32;

    // All that a double holds exactly.
    private static ReadOnlySpan<double> PowersOfTen =>
        [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15, 1e16, 1e17, 1e18, 1e19, 1e20, 1e21, 1e22];

    /// <summary>Writes the fewest digits that read back as the same double, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Shortest(double value, Span<byte> text)
    {
        // At a power of two the neighbouring doubles are not equally far.
        if (value is not (>= 1e-4 and < 1e15) || double.IsPow2(value))
        {
            Utf8Formatter.TryFormat(value, text, out int written);
            return written;
        }

        // value 10^decimals is exactly whole + fraction, with 17 or 18 digits in the whole part.
        int decimals = 16 - DecimalExponent(value);
        double power = PowersOfTen[decimals];
        double rounded = value * power;
        double rest = Math.FusedMultiplyAdd(value, power, -rounded);
        long whole = (long)rounded + (long)Math.Floor(rest);
        double fraction = rest - Math.Floor(rest);
        double reach = (Math.BitIncrement(value) - value) * power / 2;

        // Digits are dropped for as long as the nearest shorter number still reads back as this double.
        long digits = whole + (fraction > 0.5 ? 1 : 0);
        long kept = whole / 10;
        for (long unit = 10; decimals > 0; unit *= 10, kept /= 10)
        {
            double down = whole - (kept * unit) + fraction;
            double up = ((kept + 1) * unit) - whole - fraction;
            if (down >= reach && up >= reach)
            {
                break;
            }

            digits = down <= up ? kept : kept + 1;
            decimals--;
        }

        return Write(digits, decimals, text);
    }

    /// <summary>Writes three significant digits, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Three(double value, Span<byte> text)
    {
        if (value is not (>= 1e-19 and < 1e3))
        {
            Utf8Formatter.TryFormat(value, text, out int written, new('G', 3));
            return written;
        }

        int exponent = DecimalExponent(value);
        exponent += value * PowersOfTen[2 - exponent] >= 999.5 && exponent < 2 ? 1 : 0;
        long digits = (long)((value * PowersOfTen[2 - exponent]) + 0.5);
        if (exponent >= -3)
        {
            return Write(digits, 2 - exponent, text);
        }

        int length = Write(digits, 2, text);
        "E-"u8.CopyTo(text[length..]);
        text[length + 2] = (byte)('0' + (-exponent / 10));
        text[length + 3] = (byte)('0' + (-exponent % 10));
        return length + 4;
    }

    // floor(log10(value)), or one less. 1233 / 4096 is log10(2) to five digits.
    private static int DecimalExponent(double value) => (((int)(BitConverter.DoubleToInt64Bits(value) >> 52) - 1023) * 1233) >> 12;

    // Writes digits / 10^decimals.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int Write(long digits, int decimals, Span<byte> text)
    {
        Utf8Formatter.TryFormat(digits, text, out int length);
        if (decimals == 0)
        {
            return length;
        }

        int zeros = Math.Max(decimals + 1 - length, 0);
        if (zeros > 0)
        {
            text[..length].CopyTo(text[zeros..]);
            text[..zeros].Fill((byte)'0');
            length += zeros;
        }

        int point = length - decimals;
        text[point..length].CopyTo(text[(point + 1)..]);
        text[point] = (byte)'.';
        return length + 1;
    }
}

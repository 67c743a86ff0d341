using System.Buffers.Binary;
using System.Buffers.Text;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace ShockPlatform.Reports;

/// <summary>
/// Formats doubles of ordinary size. The runtime's formatter, which takes the rest, made up most of
/// the 1.1 s that a million rows of contributions took to write.
/// </summary>
internal static class Digits
{
    /// <summary>
    /// The room that a number needs, of which the part after its text may be spoiled.
    /// </summary>
    public const int MostBytes = 48;

    private const ulong EightZeros = 0x3030303030303030;

    private static readonly long[] PowersOfFive =
    [
        .. Enumerable.Range(0, 22).Select(power => (long)(PowersOfTen[power] / (1L << power))),
    ];

    // All that a double holds exactly.
    private static ReadOnlySpan<double> PowersOfTen =>
        [
            1,
            1e1,
            1e2,
            1e3,
            1e4,
            1e5,
            1e6,
            1e7,
            1e8,
            1e9,
            1e10,
            1e11,
            1e12,
            1e13,
            1e14,
            1e15,
            1e16,
            1e17,
            1e18,
            1e19,
            1e20,
            1e21,
            1e22,
        ];

    /// <summary>
    /// Writes the fewest digits that read back as the same double, and returns their length.
    /// </summary>
    // Giulietti, "The Schubfach way to render doubles", over a range in which all its products are
    // exact.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Shortest(double value, Span<byte> text)
    {
        long bits = BitConverter.DoubleToInt64Bits(value);
        long mantissa = bits & ((1L << 52) - 1);

        // At a power of two the neighbouring doubles are not equally far.
        if (value is not (>= 1e-4 and < 1e15) || mantissa == 0)
        {
            return ByRuntime(value, text, default);
        }

        // Times 10^decimals, the value is whole + fraction / one, and its neighbours are from 1 to
        // 10 away.
        int exponent = (int)(bits >> 52) - 1075;
        int decimals = -FloorLogTenOfTwoTo(exponent);
        int shift = 1 - exponent - decimals;
        long reach = PowersOfFive[decimals];
        UInt128 product = Math.BigMul((ulong)(mantissa | (1L << 52)) << 1, (ulong)reach);
        long one = 1L << shift;
        long whole = (long)(((ulong)(product >> 64) << (64 - shift)) | ((ulong)product >> shift));
        long fraction = (long)(ulong)product & (one - 1);

        // So at most one multiple of ten reads back as this double. The masks spare a branch that
        // no processor could predict.
        long last = (long)((ulong)whole % 10);
        long down = (last * one) + fraction;
        long takesLower = (down - reach) >> 63;
        long takesUpper = ((10 * one) - down - reach) >> 63;
        long roundsUp = (one - (2 * fraction)) >>> 63;
        long step =
            (takesLower & -last)
            | (takesUpper & (10 - last))
            | (~(takesLower | takesUpper) & roundsUp);
        return WriteLong((ulong)(whole + step), decimals, text);
    }

    /// <summary>Writes three significant digits, and returns their length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int Three(double value, Span<byte> text)
    {
        if (value is not (>= 1e-19 and < 999.5))
        {
            return ByRuntime(value, text, new('G', 3));
        }

        // The estimate of the exponent may be one too low.
        int exponent = FloorLogTenOfTwoTo(
            (int)(BitConverter.DoubleToInt64Bits(value) >> 52) - 1023
        );
        exponent += value * PowersOfTen[2 - exponent] >= 999.5 ? 1 : 0;
        ulong digits =
            (Eight((uint)((value * PowersOfTen[2 - exponent]) + 0.5)) | EightZeros) >> 40;
        if (exponent is < 0 and >= -3)
        {
            int start = 1 - exponent;
            BinaryPrimitives.WriteUInt64LittleEndian(text, (EightZeros & ~0xFF00UL) | ('.' << 8));
            BinaryPrimitives.WriteUInt64LittleEndian(text[start..], digits);
            return start + 3;
        }

        int point = 8 * (Math.Max(exponent, 0) + 1);
        ulong pointed =
            (digits & ((1UL << point) - 1))
            | ((ulong)'.' << point)
            | (digits >> point << (point + 8));
        if (exponent >= 0)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(text, pointed);
            return exponent == 2 ? 3 : 4;
        }

        ulong power =
            'E'
            | ('-' << 8)
            | ((uint)('0' + (-exponent / 10)) << 16)
            | ((uint)('0' + (-exponent % 10)) << 24);
        BinaryPrimitives.WriteUInt64LittleEndian(text, pointed | (power << 32));
        return 8;
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static int ByRuntime(
        double value,
        Span<byte> text,
        System.Buffers.StandardFormat format
    )
    {
        Utf8Formatter.TryFormat(value, text, out int written, format);
        return written;
    }

    // 1233 / 4096 is log10(2) to five digits.
    private static int FloorLogTenOfTwoTo(int exponent) => (exponent * 1233) >> 12;

    // Writes a number of 16 or 17 digits over 10^decimals, with no zeros at its end.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int WriteLong(ulong digits, int decimals, Span<byte> text)
    {
        ulong upper = digits / 100_000_000;
        ulong first = upper / 100_000_000;
        ulong middle = Eight((uint)(upper - (first * 100_000_000)));
        ulong lower = Eight((uint)(digits - (upper * 100_000_000)));
        Vector128<byte> sixteen = Vector128
            .Create(middle | EightZeros, lower | EightZeros)
            .AsByte();
        int length = first == 0 ? 16 : 17;
        int point = Math.Max(length - decimals, 1);
        if (decimals >= length)
        {
            BinaryPrimitives.WriteUInt64LittleEndian(text, EightZeros);
            text[decimals - 15] = (byte)('0' + first);
            sixteen.CopyTo(text[(decimals - 14)..]);
        }
        else
        {
            text[0] = (byte)('0' + first);
            sixteen.CopyTo(text[(length - 16)..]);
            Vector128
                .Shuffle(sixteen, Vector128<byte>.Indices + Vector128.Create((byte)(16 - decimals)))
                .CopyTo(text[(point + 1)..]);
        }

        text[point] = (byte)'.';
        int zeros =
            (
                lower != 0
                    ? BitOperations.LeadingZeroCount(lower)
                    : 64 + BitOperations.LeadingZeroCount(middle)
            ) / 8;
        return zeros >= decimals ? point : point + 1 + decimals - zeros;
    }

    // The eight digits of a number, one to a byte and the first in the lowest. Each round halves
    // every group at once.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong Eight(uint number)
    {
        ulong upper = number / 10_000;
        ulong fours = upper | ((number - (upper * 10_000)) << 32);
        upper = ((fours * 10_486) >> 20) & 0x0000007F0000007F;
        ulong twos = upper | ((fours - (upper * 100)) << 16);
        upper = ((twos * 103) >> 10) & 0x000F000F000F000F;
        return upper | ((twos - (upper * 10)) << 8);
    }
}

using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace ShockPlatform.Pipeline.Reading;

/// <summary>
/// Reads a number of up to eight characters all at once, to the same bits as <see
/// cref="NumberText.TryReadDigits"/>. A loop over cells of many lengths spends most of its time on
/// the branch that ends it.
/// </summary>
internal static class ShortNumbers
{
    public const int MostChars = 8;

    private const int BitsPerDigit = 8;

    /// <param name="window">Eight characters, which start with the cell's.</param>
    /// <param name="length">The cell's, from 1 to 8.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static BareNumber Read(ReadOnlySpan<char> window, int length)
    {
        Vector128<ushort> values =
            Vector128.Create(MemoryMarshal.Cast<char, ushort>(window))
            - Vector128.Create((ushort)'0');
        uint others =
            Vector128.GreaterThan(values, Vector128.Create((ushort)9)).ExtractMostSignificantBits()
            & ((1u << length) - 1);
        ulong digits = Vector128.Narrow(values, values).AsUInt64().ToScalar();
        if (others == 0)
        {
            return new BareNumber(Whole(digits, length), '\0');
        }

        int markAt = BitOperations.TrailingZeroCount(others);
        char mark = window[markAt];
        if (mark is not ('.' or ',') || !BitOperations.IsPow2(others) || length == 1)
        {
            return BareNumber.None;
        }

        ulong before = (1UL << (BitsPerDigit * markAt)) - 1;
        ulong joined = (digits & before) | ((digits >> BitsPerDigit) & ~before);
        return new BareNumber(
            Whole(joined, length - 1) / NumberText.PowersOfTen[length - 1 - markAt],
            mark
        );
    }

    // The first digit is in the lowest byte. Each round joins neighbours: into twos, fours, and
    // then all eight.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static long Whole(ulong digits, int count)
    {
        ulong padded = digits << (BitsPerDigit * (MostChars - count));
        ulong twos = ((padded * 10) + (padded >> 8)) & 0x00FF00FF00FF00FF;
        ulong fours = ((twos * 100) + (twos >> 16)) & 0x0000FFFF0000FFFF;
        return (uint)((fours * 10_000) + (fours >> 32));
    }
}

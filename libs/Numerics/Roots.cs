namespace ShockPlatform.Numerics;

internal static class Roots
{
    /// <summary>
    /// The least double from 0 on that meets a condition which, once met, stays met. It bisects the
    /// bits, so it needs no bracket or scale and lands exactly on a jump.
    /// </summary>
    public static double Least(Func<double, bool> isMet, double most)
    {
        long low = -1;
        long high = BitConverter.DoubleToInt64Bits(most);
        while (high - low > 1)
        {
            long middle = low + ((high - low) / 2);
            if (isMet(BitConverter.Int64BitsToDouble(middle)))
            {
                high = middle;
            }
            else
            {
                low = middle;
            }
        }

        return BitConverter.Int64BitsToDouble(high);
    }
}

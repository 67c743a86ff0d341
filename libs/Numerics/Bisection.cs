namespace ShockPlatform.Numerics;

/// <summary>Searches that need only a monotone test, and so find the jumps of a step function too.</summary>
internal static class Bisection
{
    /// <summary>The least double from 0 to <paramref name="most"/> that passes, or the latter. It halves the bit patterns, so it takes at most 64 tests.</summary>
    public static double Least(Func<double, bool> passes, double most = 1e300)
    {
        long failing = -1;
        long passing = BitConverter.DoubleToInt64Bits(most);
        while (passing - failing > 1)
        {
            long middle = failing + ((passing - failing) / 2);
            (failing, passing) = passes(BitConverter.Int64BitsToDouble(middle)) ? (failing, middle) : (middle, passing);
        }

        return BitConverter.Int64BitsToDouble(passing);
    }

    /// <summary>Where a rising, continuous function that is costly to evaluate meets a value. An end, if the value is beyond it.</summary>
    public static double Solve(Func<double, double> rising, double value, double from, double to)
    {
        bool isFound = MathNet.Numerics.RootFinding.Brent.TryFindRoot(x => rising(x) - value, from, to, 1e-12, 100, out double root);
        if (isFound)
        {
            return root;
        }

        for (int i = 0; i < 52; i++)
        {
            double middle = (from + to) / 2;
            (from, to) = rising(middle) < value ? (middle, to) : (from, middle);
        }

        return to;
    }
}

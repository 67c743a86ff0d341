using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Analytic;

/// <summary>Probabilities of the grid points from <see cref="Start"/> on. What lies beyond the last is left out, never spread back.</summary>
internal sealed class LatticeLaw
{
    private readonly double[] probabilities;
    private readonly double[] cumulative;

    /// <param name="start">The mass below it is negligible.</param>
    /// <param name="probabilities">With their rounding noise, which may make some negative.</param>
    /// <param name="roundoff">The error of the first cumulative probability.</param>
    public LatticeLaw(long start, double[] probabilities, double roundoff)
    {
        Start = start;
        Roundoff = roundoff;
        this.probabilities = probabilities;
        cumulative = new double[probabilities.Length];
        CompensatedSum sum = default;
        for (int i = 0; i < cumulative.Length; i++)
        {
            sum.Add(probabilities[i]);
            cumulative[i] = sum.Value;
        }
    }

    public long Start { get; }

    public long End => Start + probabilities.Length;

    public double Roundoff { get; }

    /// <summary>For points before <see cref="End"/>.</summary>
    public double At(long point) => point < Start ? 0 : probabilities[point - Start];

    public double AtMost(long point) => point < Start ? 0 : cumulative[point - Start];

    /// <summary>The first point whose cumulative probability is at least this, or <see cref="End"/>.</summary>
    public long FirstReaching(double probability)
    {
        int i = 0;
        while (i < cumulative.Length && !(cumulative[i] >= probability))
        {
            i++;
        }

        return Start + i;
    }

    /// <summary>E[max(point - S, 0)], in steps.</summary>
    public double Shortfall(long point) => CompensatedSum.Of(cumulative.AsSpan(0, (int)(point - Start)));
}

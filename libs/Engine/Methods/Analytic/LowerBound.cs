using System.Runtime.Intrinsics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>
/// Finds a point below which a sum of compounds has no mass worth counting, by Chernoff's bound P(S
/// &lt; x) &lt;= exp(s x) E[exp(-s S)]. A grid that starts there covers the spread of a large
/// count, not its mean.
/// </summary>
internal sealed class LowerBound(Grid grid)
{
    private const double LogNegligible = -50;
    private const int Rates = 12;

    // Horner's rule waits on each step, so this many rates take the time of one.
    private const int Together = 4;

    private const double DriftSlack = 1e-9;

    private readonly double[] logLaplace = new double[Rates];

    // The bound must hold with any one claim taken out too: contributions need that law, and so
    // does the rule that a claim longer than the grid puts the total beyond it.
    private readonly double[] logPalmFactor = new double[Rates];

    public LowerBound(Grid grid, Frequency frequency, ReadOnlySpan<double> survival)
        : this(grid)
    {
        int last = survival.LastIndexOfAnyExcept(0);
        for (int first = 0; first < Rates; first += Together)
        {
            var shrinks = Vector256.Create(
                Shrink(first),
                Shrink(first + 1),
                Shrink(first + 2),
                Shrink(first + 3)
            );
            Vector256<double> ratios = Vector256<double>.One + shrinks;
            Vector256<double> sums = Vector256<double>.Zero;
            for (int k = (int)Math.Min(last, Logs.SwampsOne / Rate(first)); k >= 0; k--)
            {
                sums = (sums * ratios) + Vector256.Create(survival[k]);
            }

            for (int lane = 0; lane < Together; lane++)
            {
                // Rounding must not take the transform below its true value.
                double drift = Math.Max(shrinks[lane] * sums[lane], -1) * (1 - DriftSlack);
                logLaplace[first + lane] = frequency.LogGenerating(drift).Real;
                logPalmFactor[first + lane] = Math.Log(frequency.PalmFactor(drift).Real);
            }
        }
    }

    public void Add(LowerBound part)
    {
        for (int i = 0; i < Rates; i++)
        {
            logLaplace[i] += part.logLaplace[i];
            logPalmFactor[i] = Math.Max(logPalmFactor[i], part.logPalmFactor[i]);
        }
    }

    /// <summary>For a sum whose ln G becomes the drift of another count.</summary>
    public void Compose(Frequency outer)
    {
        for (int i = 0; i < Rates; i++)
        {
            logLaplace[i] = outer.LogGenerating(logLaplace[i]).Real;
        }
    }

    public long Point()
    {
        double point = 0;
        for (int i = 0; i < Rates; i++)
        {
            double bound = (LogNegligible - logLaplace[i] - logPalmFactor[i]) / Rate(i);
            point = bound > point ? bound : point;
        }

        return (long)point;
    }

    private double Shrink(int i) => Special.ExpMinusOne(-Rate(i));

    // From the least rate at which the bound outruns the tilt, which magnifies mass that wraps
    // around from below.
    private double Rate(int i) => Math.ScaleB(grid.Tilt / (grid.Size - grid.Points), i);
}

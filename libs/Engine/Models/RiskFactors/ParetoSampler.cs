using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>Draws the whole vector (Definition 3.1).</summary>
internal sealed class ParetoSampler(FactorBook book, ulong seed) : ITrialSampler
{
    // Costs in plain draws.
    private const double DrawsPerUnit = 10.0;
    private const double DrawsPerFactor = 30.0;

    /// <summary>About how many random draws a trial takes.</summary>
    public static double Draws(FactorBook book) =>
        (DrawsPerUnit * book.Count)
        + book.Factors.Sum(factor => DrawsPerFactor + factor.Units.Length);

    /// <summary>With scale 1.</summary>
    public static double Lomax(double shape, ref RandomStream stream) =>
        new ExpMinusOneKernel(1, 0)
            .Of(new OneLane(-Kernel.Log(stream.NextUniform()) / shape))
            .Value;

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        var values = new double[2 * book.Count];
        for (int i = 0; i < totals.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            totals[i] = Kernel.Sum(Draw(firstTrial + i, values));
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        ReadOnlySpan<double> values = Draw(trial, new double[2 * book.Count]);
        for (int unit = 0; unit < values.Length; unit++)
        {
            losses.Add(new UnitLoss(unit, values[unit]));
        }
    }

    /// <summary>One trial's vector, at the start of a space twice as long.</summary>
    public ReadOnlySpan<double> Draw(long trial, Span<double> space)
    {
        Span<double> times = space[..book.Count];
        Span<double> intensities = space[book.Count..];
        times.Fill(double.PositiveInfinity);
        intensities.Clear();
        for (int k = 0; k < book.Factors.Length; k++)
        {
            RiskFactor factor = book.Factors[k];
            RandomStream own = new StreamFamily(seed, k + 1).Of(trial);
            double drawn = factor.IsSimultaneous
                ? Lomax(factor.Shape, ref own)
                : Variates.Gamma(ref own, factor.Shape);
            foreach (int unit in factor.Units)
            {
                times[unit] = factor.IsSimultaneous ? Math.Min(times[unit], drawn) : times[unit];
                intensities[unit] += factor.IsSimultaneous ? 0 : drawn;
            }
        }

        RandomStream stream = new StreamFamily(seed, 0).Of(trial);
        for (int unit = 0; unit < times.Length; unit++)
        {
            double staggered = -Kernel.Log(stream.NextUniform()) / intensities[unit];
            double alone =
                book.OwnShapes[unit] > 0
                    ? Lomax(book.OwnShapes[unit], ref stream)
                    : double.PositiveInfinity;
            times[unit] = Math.Min(times[unit], Math.Min(staggered, alone)) / book.Speeds[unit];
        }

        return times;
    }
}

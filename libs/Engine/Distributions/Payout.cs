using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>A stretch of amounts over which a payout is linear.</summary>
/// <param name="Level">The payout at its start.</param>
internal readonly record struct Stretch(double From, double To, double Slope, double Level)
{
    public double Top => Slope == 0 ? Level : Level + (Slope * (To - From));

    /// <summary>The amount that pays this, on a rising stretch.</summary>
    public double AmountAt(double paid) => From + ((paid - Level) / Slope);
}

/// <summary>
/// What is paid of an amount: a continuous, piecewise linear function that starts at 0 and never
/// falls. Layers, shares, towers and what they leave are all of this kind.
/// </summary>
internal sealed class Payout
{
    // Slopes within this share of each other differ by rounding.
    private const double SameSlope = 1e-14;

    private readonly Stretch[] stretches;

    private Payout(IEnumerable<double> knots, Func<double, double> slopeFrom)
    {
        var found = new List<Stretch>();
        foreach (double knot in knots.Append(0).Where(double.IsFinite).Distinct().Order())
        {
            double slope = slopeFrom(knot);
            if (found.Count == 0)
            {
                found.Add(new Stretch(0, double.PositiveInfinity, slope, 0));
            }
            else if (slope != found[^1].Slope)
            {
                found[^1] = found[^1] with { To = knot };
                found.Add(
                    new Stretch(
                        knot,
                        double.PositiveInfinity,
                        slope,
                        Lattice.Tidy(found[^1].Top, knot * found[^1].Slope)
                    )
                );
            }
        }

        stretches = [.. found];
    }

    public static Payout Whole { get; } = Layer(0, double.PositiveInfinity);

    public static Payout Nothing { get; } = Layer(0, 0);

    /// <summary>From 0 to infinity.</summary>
    public IReadOnlyList<Stretch> Stretches => stretches;

    public bool IsProportional => stretches.Length == 1;

    public double FinalSlope => stretches[^1].Slope;

    public double SteepestSlope => stretches.Max(stretch => stretch.Slope);

    public double LastKnot => stretches[^1].From;

    /// <summary>What is paid all over a stretch, and so becomes an atom.</summary>
    public IEnumerable<double> FlatLevels =>
        stretches.Where(stretch => stretch.Slope == 0).Select(stretch => stretch.Level);

    /// <summary>
    /// A share of the part above the attachment, up to a limit that may be infinite.
    /// </summary>
    public static Payout Layer(double attachment, double limit, double share = 1)
    {
        double top = Lattice.Tidy(attachment + limit, attachment + limit);
        return new Payout([attachment, top], x => x >= attachment && x < top ? share : 0);
    }

    public static Payout Sum(IEnumerable<Payout> parts) =>
        parts.Aggregate(Nothing, (sum, part) => sum.Plus(part, 1));

    /// <summary>What is left after another payout, which must not rise faster anywhere.</summary>
    public Payout Less(Payout other) => Plus(other, -1);

    /// <summary>Whether another payout rises no faster anywhere.</summary>
    public bool Covers(Payout other) =>
        Knots.Concat(other.Knots).All(x => other.SlopeFrom(x) <= SlopeFrom(x) + Special.Dust);

    public Payout Times(double factor) => new(Knots, x => factor * SlopeFrom(x));

    /// <summary>What is paid of an amount after it is multiplied by a positive factor.</summary>
    public Payout OfScaled(double factor)
    {
        double[] knots = [.. Knots.Select(knot => Lattice.Tidy(knot / factor, knot / factor))];
        return new Payout(knots, x => factor * stretches[Array.LastIndexOf(knots, x)].Slope);
    }

    public bool IsSameAs(Payout other) =>
        stretches.Length == other.stretches.Length
        && stretches
            .Zip(other.stretches)
            .All(pair =>
                pair.First.From == pair.Second.From
                && Math.Abs(pair.First.Slope - pair.Second.Slope) <= SameSlope * pair.First.Slope
            );

    /// <summary>
    /// This payout as a function of what a larger one pays, of which it is a part.
    /// </summary>
    public Payout PartOf(Payout whole)
    {
        double[] knots =
        [
            .. Knots.Concat(whole.Knots).Where(x => whole.SlopeFrom(x) > 0).Distinct().Order(),
        ];
        double[] levels = [.. knots.Select(whole.Of)];
        return knots.Length == 0 ? Nothing : new Payout(levels, level =>
            {
                double x = knots[Math.Max(Array.FindLastIndex(levels, start => start <= level), 0)];
                return SlopeFrom(x) / whole.SlopeFrom(x);
            });
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Of(double amount)
    {
        Stretch stretch = At(amount);
        return stretch.Slope == 0
            ? stretch.Level
            : stretch.Level + (stretch.Slope * (amount - stretch.From));
    }

    /// <summary>The sum of what is paid of some claims, each times a factor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double SumOf(ReadOnlySpan<double> claims, double factor)
    {
        double sum = 0;
        foreach (ref readonly Stretch stretch in stretches.AsSpan())
        {
            sum +=
                stretch.Slope == 0
                    ? 0
                    : stretch.Slope * Kernel.SumWithin(claims, factor, stretch.From, stretch.To);
        }

        return sum;
    }

    /// <summary>The payout as a person would write it, so that it falls on a lattice.</summary>
    public double Tidily(double amount) => Lattice.Tidy(Of(amount), amount * SlopeFrom(amount));

    /// <summary>The greatest amount that pays no more than this. It may be infinite.</summary>
    public double AmountPaying(double paid)
    {
        Stretch stretch = stretches[0];
        for (int i = 1; i < stretches.Length && stretches[i].Level <= paid; i++)
        {
            stretch = stretches[i];
        }

        return stretch.Slope == 0 ? stretch.To : stretch.AmountAt(paid);
    }

    public double SlopeFrom(double amount) => At(amount).Slope;

    /// <summary>The mean of what is paid for a claim's part between two amounts.</summary>
    public double MeanBetween(Severity claim, double from, double to) =>
        MeanBetween(claim.Integral, from, to);

    public double MeanBetween(SurvivalIntegral ofClaim, double from, double to)
    {
        double mean = 0;
        foreach (Stretch stretch in stretches)
        {
            if (stretch.Slope > 0 && stretch.To > from && stretch.From < to)
            {
                mean +=
                    stretch.Slope * ofClaim(Math.Max(from, stretch.From), Math.Min(to, stretch.To));
            }
        }

        return mean;
    }

    public double MeanOf(Severity claim) => MeanBetween(claim, 0, double.PositiveInfinity);

    private IEnumerable<double> Knots => stretches.Select(stretch => stretch.From);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Stretch At(double amount)
    {
        int i = stretches.Length - 1;
        while (i > 0 && stretches[i].From > amount)
        {
            i--;
        }

        return stretches[i];
    }

    private Payout Plus(Payout other, double sign) => new(Knots.Concat(other.Knots), x =>
        {
            double size = SlopeFrom(x) + other.SlopeFrom(x);
            double slope = SlopeFrom(x) + (sign * other.SlopeFrom(x));
            return slope <= Special.Dust * size ? 0 : Lattice.Tidy(slope, size);
        });
}

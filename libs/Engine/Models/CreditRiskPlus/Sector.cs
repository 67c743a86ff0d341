using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// The defaults that one factor causes: a negative binomial count, or a Poisson one for a factor that never varies,
/// of losses from a mixture over the obligors (Schmock, "The Closed Form of the WPGF").
/// </summary>
internal sealed class Sector : IDiscretisable
{
    /// <param name="book">With its losses already rounded, unless they are rounded stochastically.</param>
    /// <param name="factor">One of the book's, or its idiosyncratic rest.</param>
    /// <param name="lossUnit">Null for the losses as given.</param>
    public Sector(CreditBook book, CreditFactor factor, double? lossUnit)
    {
        Obligors = factor.Obligors;
        Losses = new double[Obligors.Length];
        Shares = new double[Obligors.Length];
        CompensatedSum intensity = default;
        for (int entry = 0; entry < Obligors.Length; entry++)
        {
            Losses[entry] = book.Losses[Obligors[entry]];
            Shares[entry] = Losses[entry] > 0 ? book.Intensities[Obligors[entry]] * factor.Weights[entry] : 0;
            intensity.Add(Shares[entry]);
        }

        Intensity = intensity.Value;
        for (int entry = 0; entry < Shares.Length && Intensity > 0; entry++)
        {
            Shares[entry] /= Intensity;
        }

        Frequency = factor.Variance * Intensity > 1e-100 ? new NegativeBinomial(1 / factor.Variance, factor.Variance * Intensity) : new Poisson(Intensity);
        Cumulants = CumulantsOf(factor.Variance, lossUnit);
    }

    public int[] Obligors { get; }

    public double[] Losses { get; }

    /// <summary>The probability that a default is this obligor's.</summary>
    public double[] Shares { get; }

    /// <summary>The expected number of defaults.</summary>
    public double Intensity { get; }

    public Frequency Frequency { get; }

    public Cumulants Cumulants { get; }

    // On the loss unit this is stochastic rounding itself, and on a multiple of it the same as rounding twice.
    public void Discretise(double step, Span<double> survival) => Discrete.Spread(Losses, Shares, step, survival);

    private Cumulants CumulantsOf(double variance, double? lossUnit)
    {
        CompensatedSum first = default, second = default, third = default;
        for (int entry = 0; entry < Losses.Length; entry++)
        {
            double loss = Losses[entry];
            var split = new SplitLoss(loss, lossUnit);
            double spread = split.UpperShare * (1 - split.UpperShare) * split.Unit * split.Unit;
            double skew = spread * split.Unit * (1 - (2 * split.UpperShare));
            first.Add(Shares[entry] * loss);
            second.Add(Shares[entry] * ((loss * loss) + spread));
            third.Add(Shares[entry] * ((loss * loss * loss) + (3 * loss * spread) + skew));
        }

        double m1 = Intensity * first.Value;
        double m2 = Intensity * second.Value;
        double m3 = Intensity * third.Value;
        return new Cumulants(m1, m2 + (variance * m1 * m1), m3 + (3 * variance * m1 * m2) + (2 * variance * variance * m1 * m1 * m1));
    }
}

/// <summary>A loss as <see cref="Lower"/> units, or one more with the probability <see cref="UpperShare"/>.</summary>
internal readonly struct SplitLoss
{
    /// <param name="loss">An amount.</param>
    /// <param name="unit">Without one, the loss stays whole, in units of 1.</param>
    public SplitLoss(double loss, double? unit)
    {
        Unit = unit ?? 1;
        double position = unit is null ? loss : Lattice.Snap(loss / Unit);
        Lower = unit is null ? loss : Math.Floor(position);
        UpperShare = position - Lower;
    }

    public double Unit { get; }

    public double Lower { get; }

    public double UpperShare { get; }
}

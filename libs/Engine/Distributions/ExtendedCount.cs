using System.Numerics;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// Schmock's extended negative binomial and extended logarithmic laws, which are one family: G(z)
/// is the k-fold integral of (1 - q z)^-e, or z^k W_k(q z) / W_k(q) with W_k = 2F1(e, 1; k + 1; .).
/// The first has e = alpha + k, the second e = 1.
/// </summary>
internal sealed class ExtendedCount : Frequency
{
    // With a larger q the moments' series is too long. It ends at terms of this share.
    private const double MostSeriesRatio = 0.99;

    private const double NegligibleTerm = 1e-20;

    // The cost of one count, in plain draws.
    private const int DrawsPerCount = 40;

    private readonly int k;
    private readonly double e;
    private readonly double q;
    private readonly double p;
    private readonly double normaliser;
    private Cumulants? cumulants;

    private ExtendedCount(int k, double e, double q, double p)
    {
        this.k = k;
        this.e = e;
        this.q = q;
        this.p = p;
        normaliser = W(k, q, p).Real;
    }

    public override Cumulants Cumulants =>
        cumulants ??= q <= MostSeriesRatio ? BySeries() : ByDerivatives();

    public override double PalmScale => double.IsFinite(Cumulants.Mean) ? Cumulants.Mean : 1;

    public override double TailIndex => p == 0 ? k - e : double.PositiveInfinity;

    public override double Draws => DrawsPerCount;

    /// <summary>With k = 1, the logarithmic law, whose q is below 1.</summary>
    public static ExtendedCount Logarithmic(int k, double q) => new(k, 1, q, 1 - q);

    public static ExtendedCount NegativeBinomial(double alpha, int k, double p) =>
        new(k, alpha + k, 1 - p, p);

    /// <summary>
    /// The size of a cluster of a Poisson mixture whose claims come at these odds.
    /// </summary>
    public static ExtendedCount Cluster(double e, double odds) =>
        new(1, e, 1 / (1 + (1 / odds)), 1 / (1 + odds));

    public override Complex LogGenerating(Complex drift) =>
        (k * Special.LogOnePlus(drift)) + Complex.Log(At(k, drift) / normaliser);

    public override Complex PalmFactor(Complex drift) =>
        k / PalmScale * Complex.Exp(-Special.LogOnePlus(drift)) * At(k - 1, drift) / At(k, drift);

    public override double[] Compound(ClaimMasses claim, CancellationToken cancellation) =>
        Series.Scale(Integrated(k, claim, cancellation), 1 / normaliser);

    public override double[] CompoundOthers(ClaimMasses claim, CancellationToken cancellation) =>
        Series.Scale(Integrated(k - 1, claim, cancellation), k / (normaliser * PalmScale));

    // It has no parameter for its mean, but it can be left out by chance.
    public override Frequency? Scaled(double factor) =>
        factor switch
        {
            1 => this,
            < 1 => new ZeroModified(this, 1 - factor),
            _ => null,
        };

    public override long Sample(ref RandomStream stream) => AsLong(Draw(ref stream));

    // Euler's integral makes the excess over k negative binomial of size e, with the random
    // parameter 1 - q t, where t has a density in proportion to (1 - t)^(k - 1) (1 - q t)^-e.
    public override double Draw(ref RandomStream stream)
    {
        double odds = Kernel.ExpMinusOne(
            k == 1 ? InvertedLogOdds(stream.NextUniform()) : RejectedLogOdds(ref stream)
        );
        return k + Variates.LargePoisson(ref stream, odds * Variates.Gamma(ref stream, e));
    }

    // Panjer's recursion for a negative binomial count, then Schmock's weighted convolutions. It
    // holds for q = 1 too.
    private double[] Integrated(int order, ClaimMasses claim, CancellationToken cancellation)
    {
        double zero = claim.Values[0];
        double rest = p + (q * claim.Positive);
        double[] series = claim.NegativePower(e, q / rest, -e * Math.Log(rest), cancellation);
        for (int j = 1; j <= order; j++)
        {
            series = Series.Multiply(claim.SizeBiased(j), series, cancellation);
            for (int n = 1; n < series.Length; n++)
            {
                series[n] /= n;
            }

            series[0] = Math.Pow(zero, j) * W(j, q * zero, rest).Real;
        }

        return series;
    }

    private Complex At(int order, Complex drift) => W(order, q * (1 + drift), p - (q * drift));

    // (j - e) x W_j = j (1 - (1 - x) W_(j-1)). Upward it multiplies an error by |1 - x| / |x| each
    // time, so where that is large it is run downward from far above.
    private Complex W(int order, Complex x, Complex rest)
    {
        if (rest == Complex.Zero)
        {
            return order > e ? order / (order - e) : double.PositiveInfinity;
        }

        if (order == 0)
        {
            return Complex.Exp(-e * Complex.Log(rest));
        }

        double growth = Math.Log(rest.Magnitude / x.Magnitude);
        Complex value = Complex.One;
        if (order * growth > 3)
        {
            for (int j = order + 1 + (int)(Logs.SwampsOne / growth); j > order; j--)
            {
                value = (1 - (x * value * ((j - e) / j))) / rest;
            }

            return value;
        }

        value =
            -(
                e == 1
                    ? Complex.Log(rest)
                    : Special.ExpMinusOne((1 - e) * Complex.Log(rest)) / (1 - e)
            ) / x;
        for (int j = 2; j <= order; j++)
        {
            value = j / (j - e) * (1 - (rest * value)) / x;
        }

        return value;
    }

    private Cumulants BySeries()
    {
        LayerMoments excess = default;
        double probability = 1 / normaliser;
        for (double n = 1; probability * n * n * n > NegligibleTerm * excess.First; n++)
        {
            probability *= q * (e + n - 1) / (k + n);
            excess += new LayerMoments(n, n * n, n * n * n).Times(probability);
        }

        return excess.Cumulants with
        {
            Mean = k + excess.First,
        };
    }

    private Cumulants ByDerivatives()
    {
        double first = Derivative(1);
        double second = Derivative(2);
        return new LayerMoments(
            first,
            second + first,
            Derivative(3) + (3 * second) + first
        ).Cumulants;
    }

    private double Derivative(int order)
    {
        double factor = 1 / normaliser;
        for (int m = 0; m < order; m++)
        {
            factor *= m < k ? k - m : q * (e + m - k) / p;
        }

        return factor * W(Math.Max(k - order, 0), q, p).Real;
    }

    // -ln(1 - q t).
    private double InvertedLogOdds(double u)
    {
        if (p == 0)
        {
            return -Kernel.Log(u) / (1 - e);
        }

        double log = q < 0.5 ? Kernel.LogOnePlus(-q) : Kernel.Log(p);
        return e == 1
            ? -u * log
            : -Kernel.LogOnePlus(u * Kernel.ExpMinusOne((1 - e) * log)) / (1 - e);
    }

    // 1 - t is proposed with the density s^(k - 1 - e), and at least half are accepted.
    private double RejectedLogOdds(ref RandomStream stream)
    {
        while (true)
        {
            double logRest = Kernel.Log(stream.NextUniform()) / (k - e);
            double log = Kernel.Log(p + (q * Kernel.Exp(logRest)));
            if (Kernel.Log(stream.NextUniform()) <= e * (logRest - log))
            {
                return Math.Max(-log, 0);
            }
        }
    }
}

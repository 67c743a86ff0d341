using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// Bernegger's law for exposure curves: a loss up to the top, which is a total loss and has the
/// probability 1 / g. With the rate -ln b and y = x / top, the odds of a loss of at most x are
/// (g - 1) (exp(rate y) - 1) / (exp(rate) - 1). That one form covers b = 1 and g b = 1 too.
/// </summary>
internal sealed class Mbbefd : Severity
{
    // At this rate the formulas equal their limit for b = 1 to the last bit.
    private const double LeastRate = 1e-100;

    private readonly double b;
    private readonly double g;
    private readonly double top;
    private readonly double rate;
    private readonly double oddsFactor;
    private readonly Lazy<Cumulants> cumulants;

    /// <param name="g">Above 1.</param>
    public Mbbefd(double b, double g, double top)
    {
        this.b = b;
        this.g = g;
        this.top = top;
        double whole = b == 1 ? LeastRate : -Kernel.Log(b);
        rate = whole / top;
        oddsFactor = (g - 1) / Kernel.ExpMinusOne(whole);
        cumulants = new(() =>
            LayerMoments.Of(this, 0, top).Cumulants with
            {
                Mean = Integral(0, top),
            }
        );
    }

    public override Cumulants Cumulants => cumulants.Value;

    public override IReadOnlyList<double> Atoms => [top];

    public override IReadOnlyList<Atom> AtomMasses => [new Atom(top, 1 / g)];

    public override bool IsDiscrete => false;

    public override double Largest => top;

    /// <summary>The curves Y1 to Y4 have c = 1.5, 2, 3 and 4, and Lloyd's has 5.</summary>
    public static Mbbefd SwissRe(double c, double top) =>
        new(Kernel.Exp(3.1 - (0.15 * (1 + c) * c)), Kernel.Exp((0.78 + (0.12 * c)) * c), top);

    public override double Survival(double x) => x < top ? AtLeast(Math.Max(x, 0)) : 0;

    public override double InverseSurvival(double probability) =>
        probability * g <= 1
            ? top
            : Math.Min(Kernel.LogOnePlus((1 - probability) / probability / oddsFactor) / rate, top);

    public override double Integral(double from, double to)
    {
        to = Math.Min(to, top);
        if (!(to > from))
        {
            return 0;
        }

        // It is ln(1 + z) / (rate (1 - oddsFactor)), of which each part may be nearly 0.
        double growth = AtLeast(to) * Special.ExpMinusOne(rate * (to - from));
        double z = (1 - oddsFactor) * growth;
        double log =
            z > -0.5
                ? Special.LogOnePlus(z)
                : (rate * (to - from)) + Math.Log(AtLeast(to) / AtLeast(from));
        return growth / rate * (z == 0 ? 1 : log / z);
    }

    public override void Discretise(double step, Span<double> survival) =>
        DiscretiseByIntegrals(step, survival);

    protected override Severity Times(double factor) => new Mbbefd(b, g, factor * top);

    private double AtLeast(double x) => 1 / (1 + (oddsFactor * Special.ExpMinusOne(rate * x)));
}

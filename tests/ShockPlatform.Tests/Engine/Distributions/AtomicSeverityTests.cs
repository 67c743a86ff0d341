using MathNet.Numerics;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.Support;
using Normal = MathNet.Numerics.Distributions.Normal;

namespace ShockPlatform.Tests.Engine.Distributions;

/// <summary>The conformance suite of the laws that have a density and an atom.</summary>
public class AtomicSeverityTests
{
    private const int Draws = 100_000;

    // Each law ends by 16, and jumps only at whole amounts.
    private static readonly Dictionary<string, Case> Cases = new()
    {
        ["mbbefd"] = new(new Mbbefd(0.2, 20, 4), Bernegger(0.2, 20, 4), 4),
        ["mbbefd, b above 1"] = new(new Mbbefd(9, 5, 1).Scaled(4), Bernegger(9, 5, 4), 4),
        ["mbbefd, b = 1"] = new(new Mbbefd(1, 9, 4), x => x < 4 ? 1 / (1 + (2 * x)) : 0, 4),
        ["mbbefd, g b = 1"] = new(
            new Mbbefd(0.125, 8, 4),
            x => x < 4 ? Math.Pow(0.125, x / 4) : 0,
            4
        ),
        ["Lloyd's curve"] = new(
            Mbbefd.SwissRe(5, 4),
            Bernegger(Math.Exp(-1.4), Math.Exp(6.9), 4),
            4
        ),
        ["mbbefd, shifted"] = new(
            new Mbbefd(0.2, 20, 4).Shifted(1),
            x => Bernegger(0.2, 20, 4)(Math.Max(x - 1, 0)),
            5
        ),
        ["mbbefd, truncated"] = new(
            new Mbbefd(0.125, 8, 3).Within(1, 9),
            x => x < 3 ? Math.Min(Math.Pow(2, 1 - x), 1) : 0,
            3
        ),
        ["normal"] = new(new FlooredNormal(1, 1.5), x => Normal.CDF(1, 1.5, 2 - x), 0),
        ["normal, truncated"] = new(
            new FlooredNormal(1, 1.5).Within(-1, 1),
            x => Math.Max(1 - (2 * Normal.CDF(1, 1.5, x)), 0),
            0
        ),
        ["normal, above 0"] = new(
            new FlooredNormal(1, 1.5).Within(0, double.PositiveInfinity),
            x => Normal.CDF(1, 1.5, 2 - x) / Normal.CDF(1, 1.5, 2),
            0
        ),
        ["policies"] = new(
            new PolicyClaim(
                GeneralizedPareto.Uniform(0, 2),
                [new(Payout.Layer(0, 2), 1), new(Payout.Layer(0, 3), 2)],
                [3, 1]
            ).Inflated(2),
            x => (x < 2 ? 0.75 * (1 - (x / 4)) : 0) + (x < 3 ? 0.25 * (1 - (x / 8)) : 0),
            3
        ),
    };

    public static TheoryData<string> Names => [.. Cases.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void Cells_moments_and_atoms_match_quadrature(string name)
    {
        (Severity law, Func<double, double> survival, double atom) = Cases[name];
        var cells = new double[64];
        law.Discretise(0.25, cells);
        double Cell(int k, int order) =>
            Integrate.DoubleExponential(
                x =>
                    order
                    * Math.Pow(x, order - 1)
                    * survival(Math.Min(x, Math.BitDecrement((k + 1) * 0.25))),
                k * 0.25,
                (k + 1) * 0.25,
                1e-30
            );
        double Raw(int order) => Enumerable.Range(0, cells.Length).Sum(k => Cell(k, order));
        Assert.All(cells.Index(), cell =>
            Check.Close(Cell(cell.Index, 1) / 0.25, cell.Item, 1e-9, $"cell {cell.Index}", 1e-15)
        );
        LayerMoments moments = LayerMoments.Of(law.Cumulants);
        Check.Close(Raw(1), moments.First, 1e-11);
        Check.Close(Raw(2), moments.Second, 1e-10);
        Check.Close(Raw(3), moments.Third, 1e-10);
        double before = atom == 0 ? 1 : survival(atom - 1e-13);
        Check.Close(
            before - survival(atom),
            law.AtomMasses.Where(own => own.Value == atom).Sum(own => own.Mass),
            1e-10,
            "atom",
            1e-15
        );
        Assert.False(law.IsDiscrete);
    }

    // By the Kolmogorov-Smirnov bound, a right sampler fails less than once in a million seeds.
    [Theory]
    [MemberData(nameof(Names))]
    public void Claims_follow_their_law(string name)
    {
        (Severity law, Func<double, double> survival, _) = Cases[name];
        var stream = new RandomStream(7);
        double[] claims = [.. Enumerable.Range(0, Draws).Select(_ => law.Sample(ref stream))];
        double furthest = Math.Sqrt(Math.Log(2e6) / (2 * Draws));
        Assert.All([0, 0.01, 0.1, 0.5, 1, 1.5, 2, 2.99, 3, 3.99, 4, 4.99, 5], x =>
            Assert.Equal(survival(x), claims.Count(claim => claim > x) / (double)Draws, furthest)
        );
    }

    // The exposure curve in the form in which it is usually printed.
    [Theory]
    [InlineData(1.5)]
    [InlineData(3)]
    [InlineData(4.07)]
    [InlineData(10)]
    public void The_Swiss_Re_curves_have_their_closed_form(double c)
    {
        (double b, double g) = (
            Math.Exp(3.1 - (0.15 * (1 + c) * c)),
            Math.Exp((0.78 + (0.12 * c)) * c)
        );
        var law = Mbbefd.SwissRe(c, 1);
        Assert.All([0.01, 0.2, 0.9], x =>
            Check.Close(
                Math.Log((((g - 1) * b) + ((1 - (g * b)) * Math.Pow(b, x))) / (1 - b))
                    / Math.Log(g * b),
                law.Integral(0, x) / law.Cumulants.Mean,
                1e-10
            )
        );
    }

    private static Func<double, double> Bernegger(double b, double g, double top) =>
        x => x < top ? (1 - b) / (((g - 1) * Math.Pow(b, 1 - (x / top))) + 1 - (g * b)) : 0;

    private sealed record Case(Severity Law, Func<double, double> Survival, double Atom);
}

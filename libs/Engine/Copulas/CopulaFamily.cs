using MathNet.Numerics.RootFinding;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// Copulas with one parameter, along which dependence rises, in a given dimension.
/// </summary>
/// <param name="Least">
/// The least parameter for which it is a copula there, and is computed reliably.
/// </param>
/// <param name="MostDimensions">Beyond it, no parameter gives a copula.</param>
internal sealed record CopulaFamily(
    double Least,
    double Most,
    Func<double, Copula> Build,
    double MostDimensions = double.PositiveInfinity
)
{
    // Nearer to independence than this, a family's formulas have only noise to add.
    private const double Indistinct = 1e-13;

    public static CopulaFamily Gumbel { get; } =
        new(1, 1000, theta =>
            theta - 1 < Indistinct ? FrechetMixture.Independent : new Gumbel(theta)
        )
        {
            ThetaOfTau = tau => 1 / (1 - tau),
        };

    public static CopulaFamily Plackett { get; } =
        new(1e-8, 1e8, theta => theta == 1 ? FrechetMixture.Independent : new Plackett(theta), 2);

    public static CopulaFamily FarlieGumbelMorgenstern { get; } =
        new(-1, 1, theta => new FarlieGumbelMorgenstern(theta), 2)
        {
            ThetaOfTau = tau => 4.5 * tau,
        };

    public static CopulaFamily Mardia { get; } = new(-1, 1, FrechetMixture.Mardia, 2);

    /// <summary>Where there is a formula.</summary>
    public Func<double, double>? ThetaOfTau { get; init; }

    public static CopulaFamily Clayton(double dimension) =>
        new(-1 / Math.Max(dimension - 1, 1), Most: 1000, ClaytonAt)
        {
            ThetaOfTau = tau => 2 * tau / (1 - tau),
        };

    public static CopulaFamily Frank(double dimension) =>
        new(dimension > 2 ? 0 : -Copulas.Frank.MostTheta, Copulas.Frank.MostTheta, theta =>
            Math.Abs(theta) < Indistinct ? FrechetMixture.Independent : new Frank(theta)
        );

    /// <summary>With one correlation for every pair.</summary>
    public static CopulaFamily Elliptical(StudentLaw law) =>
        new(-1, 1, rho => new Elliptical(new CorrelationMatrix(rho), law))
        {
            ThetaOfTau = tau => double.SinPi(tau / 2),
        };

    /// <summary>For a Kendall's tau within the family's range.</summary>
    public double WithTau(double tau) =>
        Math.Clamp(ThetaOfTau?.Invoke(tau) ?? Solve(copula => copula.KendallTau, tau), Least, Most);

    /// <summary>
    /// The parameter at which a measure of dependence has a value that lies between those at the
    /// family's ends.
    /// </summary>
    public double Solve(Func<Copula, double> measure, double value)
    {
        Func<double, double> theta = Least > 0 ? Math.Exp : Math.Sinh;
        (double from, double to) =
            Least > 0 ? (Math.Log(Least), Math.Log(Most)) : (Math.Asinh(Least), Math.Asinh(Most));
        if (Miss(0) == 0)
        {
            return theta(0);
        }

        if (Miss(from) >= 0 || Miss(to) <= 0)
        {
            return Miss(from) >= 0 ? Least : Most;
        }

        if (!Brent.TryFindRoot(Miss, from, to, accuracy: 1e-11, maxIterations: 60, out double root))
        {
            root = Bisection.FindRoot(Miss, from, to, accuracy: 1e-9, maxIterations: 200);
        }

        return Math.Clamp(theta(root), Least, Most);

        double Miss(double position) =>
            measure(Build(Math.Clamp(theta(position), Least, Most))) - value;
    }

    private static Copula ClaytonAt(double theta) =>
        theta switch
        {
            -1 => FrechetMixture.Countermonotonic,
            > -Indistinct and < Indistinct => FrechetMixture.Independent,
            _ => new Clayton(theta),
        };
}

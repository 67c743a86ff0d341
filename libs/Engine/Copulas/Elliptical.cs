using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Copulas;

/// <summary>The Gaussian and Student t copulas.</summary>
internal sealed class Elliptical(CorrelationMatrix correlations, StudentLaw law) : Copula
{
    private const int MostOnStack = 64;

    // Relative to the integral, and to the corner's probability under independence.
    private const double Tolerance = 1e-11;
    private const double CornerTolerance = 1e-14;

    // These keep a singular matrix from dividing by 0.
    private const double LeastAngle = 1e-20;

    private const double LeastSpread = 1e-100;
    private const double LeastLoading = 1e-7;

    public CorrelationMatrix Correlations => correlations;

    public override double KendallTau => 2 * double.AsinPi(correlations[0, 1]);

    private double Freedom => law.Freedom;

    public override Copula Margin(params ReadOnlySpan<int> coordinates) =>
        (coordinates.Length == 2 ? correlations[coordinates[0], coordinates[1]] : double.NaN) switch
        {
            1 => FrechetMixture.Comonotonic,
            -1 => FrechetMixture.Countermonotonic,
            0 when law.IsNormal => FrechetMixture.Independent,
            _ => correlations.IsExchangeable
                ? this
                : new Elliptical(correlations.Of([.. coordinates]), law),
        };

    public override Conditional After(Chance first)
    {
        double score = law.Score(first);
        double rho = correlations[0, 1];
        return new Given(
            this,
            score,
            law.Next,
            rho * score,
            Math.Sqrt((1 - rho) * (1 + rho)),
            score * score
        );
    }

    public override void Sample(
        ReadOnlySpan<int> coordinates,
        ref RandomStream stream,
        Span<Chance> points
    )
    {
        Span<double> scores =
            points.Length <= MostOnStack
                ? stackalloc double[points.Length]
                : new double[points.Length];
        correlations.Sample(coordinates, ref stream, scores);
        double scale = law.IsNormal
            ? 1
            : Math.Sqrt(law.Freedom / (2 * Variates.Gamma(ref stream, law.Freedom / 2)));
        for (int i = 0; i < points.Length; i++)
        {
            points[i] = law.At(scale * scores[i]).Inside;
        }
    }

    // The derivative of C in the angle acos(-rho) is elementary (Genz, "Numerical computation of
    // rectangular bivariate and trivariate normal and t probabilities"). It is integrated in the
    // nearest corner, from where C is known.
    protected override double ExcessInside(Chance u, Chance v)
    {
        int sign = u.Below < u.Above == v.Below < v.Above ? 1 : -1;
        double h = Math.Abs(law.Score(u));
        double k = Math.Abs(law.Score(v));
        double angle = Math.Acos(-sign * correlations[0, 1]);
        double start = law.IsNormal ? Math.PI / 2 : 0;
        double area =
            Chebyshev
                .Integrate(
                    Slope,
                    [Math.Min(start, angle), Math.Max(start, angle)],
                    Tolerance,
                    CornerTolerance * u.Tail * v.Tail
                )
                .Value / (2 * Math.PI);
        return sign * (law.IsNormal ? Math.Sign(angle - start) * area : area - (u.Tail * v.Tail));

        double Slope(double at)
        {
            (double sin, double cos) = Math.SinCos(Math.Max(at, LeastAngle) / 2);
            double gap = (h - k) / (2 * cos);
            return law.Outside(((gap * gap) + (h * k)) / (sin * sin));
        }
    }

    private Chance Point(double score) => law.At(score).Inside;

    private double Score(Chance point) => law.Score(point);

    // A score is its centre plus its loading times a residual, which widens with the squares of the
    // residuals before it.
    private sealed class Given(
        Elliptical copula,
        double first,
        StudentLaw residual,
        double centre,
        double loading,
        double squares
    ) : Conditional
    {
        private readonly double widening = residual.IsNormal
            ? 1
            : Math.Sqrt((copula.Freedom + squares) / residual.Freedom);

        public override Chance At(Chance point) =>
            residual.At((copula.Score(point) - centre) / Math.Max(loading * widening, LeastSpread));

        public override Chance Quantile(Chance rank) =>
            copula.Point(centre + (loading * widening * residual.Score(rank)));

        public override Conditional Then(Chance rank)
        {
            CorrelationMatrix matrix = copula.Correlations;
            double second = widening * residual.Score(rank);
            double onFirst = matrix[0, 2];
            double onSecond =
                loading > LeastLoading ? (matrix[1, 2] - (matrix[0, 1] * onFirst)) / loading : 0;
            double own = Math.Sqrt(Math.Max(1 - (onFirst * onFirst) - (onSecond * onSecond), 0));
            return new Given(
                copula,
                first,
                residual.Next,
                (onFirst * first) + (onSecond * second),
                own,
                Math.Min(squares + (second * second), Special.Huge)
            );
        }
    }
}

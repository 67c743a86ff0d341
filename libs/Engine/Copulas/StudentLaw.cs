using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Copulas;

/// <summary>
/// Student's t law, with both tails. With infinite degrees of freedom, the normal law.
/// </summary>
internal sealed class StudentLaw
{
    // Of the table of scores. A narrower panel would only follow rounding.
    private const double TableTolerance = 2e-13;
    private const double NarrowestPanel = 0.2;

    private const double MostScore = 1e150;

    private readonly BetaTails? beta;
    private readonly Lazy<ChebyshevTable> scores;
    private readonly Lazy<StudentLaw> next;

    public StudentLaw(double freedom)
    {
        Freedom = freedom;
        beta = IsNormal ? null : new BetaTails(freedom / 2, 0.5);
        next = new(() => IsNormal ? this : new StudentLaw(freedom + 1));
        scores = new(() => ChebyshevTable.Of(Solve, LogitBreaks, IsGood));
    }

    // The table's first panels. The last logit is that of a probability of 1e-121.
    private static double[] LogitBreaks => [0, 2, 4, 8, 16, 32, 64, 128, 280];

    private static bool IsGood(Chebyshev panel) =>
        panel.Error <= TableTolerance * (1 + panel.Size) || panel.Width < NarrowestPanel;

    public double Freedom { get; }

    public bool IsNormal => double.IsInfinity(Freedom);

    /// <summary>With one more degree of freedom, as after conditioning on a coordinate.</summary>
    public StudentLaw Next => next.Value;

    public Chance At(double score)
    {
        double square = Math.Min(score * score, Special.Huge);
        return beta is null
            ? Chance.OfNormalScore(score)
            : Chance.OfTail(
                beta.At(new Chance(Freedom / (Freedom + square), square / (Freedom + square))).Below
                    / 2,
                score
            );
    }

    public double Score(Chance point)
    {
        double logit = IsNormal ? 0 : point.Inside.Logit;
        return IsNormal
            ? point.NormalScore
            : Math.Sign(logit) * Math.Sinh(scores.Value.At(Math.Abs(logit)));
    }

    /// <summary>P(R^2 > square) for the radius R of two uncorrelated coordinates.</summary>
    public double Outside(double square) =>
        Math.Exp(IsNormal ? -square / 2 : -Freedom / 2 * Special.LogOnePlus(square / Freedom));

    // The score's inverse hyperbolic sine is close to linear in the logit.
    private double Solve(double logit)
    {
        double above = Chance.OfLogit(logit).Above;
        return Math.Asinh(Roots.Least(score => At(score).Above <= above, MostScore));
    }
}

using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Uncertainty;

internal sealed record Bracket(double Below, double Above);

internal static class Bisection
{
    private const int VarianceHalvings = 12;

    /// <summary>Narrows the place where a rising condition begins to hold.</summary>
    public static Bracket Of(Func<double, bool> isMet, double below, double above, int halvings)
    {
        for (int i = 0; i < halvings; i++)
        {
            double middle = (below + above) / 2;
            if (isMet(middle))
            {
                above = middle;
            }
            else
            {
                below = middle;
            }
        }

        return new Bracket(below, above);
    }

    /// <summary>
    /// The least variance that is enough, which may be 0, and is at most the given one.
    /// </summary>
    /// <param name="noise">
    /// A smaller variance than this hardly shows, so the search is on a logarithmic scale from
    /// here.
    /// </param>
    public static double LeastVariance(Func<double, bool> isEnough, double noise, double most)
    {
        double VarianceAt(double place) => noise * Special.ExpMinusOne(place);
        return isEnough(0)
            ? 0
            : VarianceAt(
                Of(
                    place => isEnough(VarianceAt(place)),
                    0,
                    Special.LogOnePlus(most / noise),
                    VarianceHalvings
                ).Above
            );
    }
}

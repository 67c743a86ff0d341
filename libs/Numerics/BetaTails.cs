namespace ShockPlatform.Numerics;

/// <summary>A beta law on <see cref="Chance"/>s, with its quantiles.</summary>
internal sealed class BetaTails(double a, double b)
{
    private const int MostSteps = 100;
    private const double Tolerance = 1e-10;

    private readonly IncompleteBeta function = new(a, b);

    public Chance At(Chance x)
    {
        BetaSides sides = function.At(x.Below, x.Above);
        return new Chance(sides.Lower, sides.Upper);
    }

    // Newton's method within a bracket, from logit to logit, where the function is nearly straight.
    public Chance Quantile(Chance rank)
    {
        double low = Logs.Underflow;
        double high = -Logs.Underflow;
        double logit = Math.Log(a / b);
        for (int i = 0; i < MostSteps; i++)
        {
            var x = Chance.OfLogit(logit);
            BetaSides at = function.At(x.Below, x.Above);
            double miss = Math.Log(at.Lower / at.Upper) - rank.Logit;
            if (Math.Abs(miss) < Tolerance)
            {
                break;
            }

            (low, high) = miss > 0 ? (low, logit) : (logit, high);
            double next = logit - (miss * at.Lower * at.Upper / at.Term);
            logit = next > low && next < high ? next : (low + high) / 2;
        }

        return Chance.OfLogit(logit);
    }
}

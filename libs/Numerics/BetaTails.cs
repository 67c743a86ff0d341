namespace ShockPlatform.Numerics;

/// <summary>A beta law on <see cref="Chance"/>s, with its quantiles.</summary>
internal sealed class BetaTails(double a, double b)
{
    private readonly IncompleteBeta function = new(a, b);

    public Chance At(Chance x)
    {
        BetaSides sides = function.At(x.Below, x.Above);
        return new Chance(sides.Lower, sides.Upper);
    }

    // Newton's method within a bracket, from logit to logit, where the function is nearly straight.
    public Chance Quantile(Chance rank)
    {
        double low = -700;
        double high = 700;
        double logit = Math.Log(a / b);
        for (int i = 0; i < 100; i++)
        {
            var x = Chance.OfLogit(logit);
            BetaSides at = function.At(x.Below, x.Above);
            double miss = Math.Log(at.Lower / at.Upper) - rank.Logit;
            if (Math.Abs(miss) < 1e-10)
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

using ShockPlatform.Engine.Calibration;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>
/// Yearly counts whose luck is fixed, and whose rate is set so that they have the observed total.
/// </summary>
internal sealed class MatchedCounts
{
    // The logarithm of the rate, or mu, is sought within this distance of its likely place.
    private const double Reach = 12;
    private const int Halvings = 22;

    private readonly CountMixture mixture;
    private readonly YearLuck[] factors;
    private readonly CountLuck[] luck;
    private readonly double total;

    // A whole range of rates gives the same total. A coin picks its upper or its lower end.
    private readonly bool takesHighest;

    public MatchedCounts(
        IReadOnlyList<YearCount> years,
        CountMixture mixture,
        YearLuck[] factors,
        ref RandomStream stream
    )
    {
        this.mixture = mixture;
        this.factors = factors;
        Exposures = [.. years.Select(year => year.Exposure)];
        Counts = [.. years.Select(year => year.Count)];
        total = Math.Max(Counts.Sum(), 1);
        luck = new CountLuck[years.Count];
        for (int t = 0; t < luck.Length; t++)
        {
            luck[t] = new CountLuck(stream.NextUniform());
        }

        takesHighest = stream.NextUniform() < 0.5;
    }

    public double[] Exposures { get; }

    /// <summary>The observed ones, and after a match those that it gave.</summary>
    public double[] Counts { get; }

    /// <summary>Gives the rate.</summary>
    public double Match(double variance)
    {
        if (mixture == CountMixture.ProbitBinomial)
        {
            double mu = Match(
                0,
                Array.ConvertAll(factors, year => Math.Sqrt(variance) * year.Score)
            );
            return Special.NormalSurvival(-mu / Math.Sqrt(1 + variance));
        }

        double[] effects = Array.ConvertAll(factors, year => year.Gamma(variance));
        double atRateOne = Exposures.Zip(effects, (exposure, effect) => exposure * effect).Sum();
        return Math.Exp(Match(Math.Log(total / Math.Max(atRateOne, Special.Tiny)), effects));
    }

    private double Match(double centre, double[] effects)
    {
        double edge = total + (takesHighest ? 0.5 : -0.5);
        Bracket found = Bisection.Of(
            place => Simulate(place, effects) > edge,
            centre - Reach,
            centre + Reach,
            Halvings
        );
        double matching = takesHighest ? found.Below : found.Above;
        Simulate(matching, effects);
        return matching;
    }

    /// <param name="place">The logarithm of the rate, or mu.</param>
    private double Simulate(double place, double[] effects)
    {
        double rate = Math.Exp(place);
        double sum = 0;
        for (int t = 0; t < Counts.Length; t++)
        {
            Counts[t] = mixture switch
            {
                CountMixture.GammaPoisson => luck[t].Poisson(Exposures[t] * rate * effects[t]),
                CountMixture.GammaBinomial => luck[t].Binomial(Exposures[t], rate * effects[t]),
                _ => luck[t].Binomial(Exposures[t], Special.NormalSurvival(-place - effects[t])),
            };
            sum += Counts[t];
        }

        return sum;
    }
}

using ShockPlatform.Engine.Calibration;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>How a year's common factor acts on its count.</summary>
internal enum CountMixture
{
    /// <summary>A Poisson count whose rate has a gamma factor.</summary>
    GammaPoisson,

    /// <summary>Defaults whose probability has a gamma factor.</summary>
    GammaBinomial,

    /// <summary>Defaults with the probability Phi(mu + sigma Z).</summary>
    ProbitBinomial,
}

/// <param name="Rate">The mean count for an exposure of 1, or the default probability.</param>
/// <param name="Variance">That of the gamma factor, or the square of sigma.</param>
internal sealed record MixedRate(double Rate, double Variance);

/// <summary>
/// Draws the rate of yearly counts and the variance of their factor, by inversion: it draws the
/// luck of each year, and finds the parameters under which that luck gives the total and the spread
/// that were observed. A variance from a few years is usually too low, and refits to resampled
/// years would be lower still. Inversion turns that bias round.
/// </summary>
internal sealed class CountInversion
{
    // The logarithm of the rate, or mu, is sought within this distance of its likely place.
    private const double Reach = 12;
    private const int Halvings = 22;

    // Few years may set the variance no bound. That of a gamma factor ends at this, or at this
    // multiple of the observed one.
    private const double MostGammaVariance = 10;

    // An asset correlation of 0.8.
    private const double MostProbitVariance = 4;

    private readonly double[] exposures;
    private readonly CountMixture mixture;
    private readonly YearLuck[] factors;
    private readonly CountLuck[] luck;
    private readonly double total;
    private readonly double spread;
    private readonly double[] counts;

    // A whole range of parameters gives the same counts. A coin picks its upper or its lower end.
    private readonly bool takesHighestRate;
    private readonly bool takesHighestVariance;

    private CountInversion(
        IReadOnlyList<YearCount> years,
        CountMixture mixture,
        YearLuck[] factors,
        ref RandomStream stream
    )
    {
        this.mixture = mixture;
        this.factors = factors;
        exposures = [.. years.Select(year => year.Exposure)];
        counts = [.. years.Select(year => year.Count)];
        total = counts.Sum();
        spread = Spread();
        luck = new CountLuck[years.Count];
        for (int t = 0; t < luck.Length; t++)
        {
            luck[t] = new CountLuck(stream.NextUniform());
        }

        takesHighestRate = stream.NextUniform() < 0.5;
        takesHighestVariance = stream.NextUniform() < 0.5;
    }

    /// <param name="years">
    /// With some claim. The exposure of defaults is the number of obligors.
    /// </param>
    /// <param name="factors">One for each year. Counts that met the same years share them.</param>
    public static MixedRate Draw(
        IReadOnlyList<YearCount> years,
        CountMixture mixture,
        YearLuck[] factors,
        ref RandomStream stream
    ) => new CountInversion(years, mixture, factors, ref stream).Solve();

    private MixedRate Solve()
    {
        bool isProbit = mixture == CountMixture.ProbitBinomial;
        double observedVariance = spread / total;
        double most = isProbit
            ? MostProbitVariance
            : MostGammaVariance * Math.Max(observedVariance, 1);
        double wanted = spread * (takesHighestVariance ? 1 + Special.Dust : 1 - Special.Dust);
        double variance = Bisection.LeastVariance(IsEnough, exposures.Length / total, most);
        double place = Match(variance);
        double rate = isProbit
            ? Special.NormalSurvival(-place / Math.Sqrt(1 + variance))
            : Math.Exp(place);
        return new MixedRate(rate, variance);

        bool IsEnough(double tried)
        {
            Match(tried);
            return Spread() >= wanted;
        }
    }

    // The logarithm of the rate, or mu, at which the counts have the observed total. It leaves
    // those counts.
    private double Match(double variance)
    {
        bool isProbit = mixture == CountMixture.ProbitBinomial;
        double[] effects = Array.ConvertAll(factors, year =>
            isProbit ? Math.Sqrt(variance) * year.Score : year.Gamma(variance)
        );
        double centre = isProbit
            ? 0
            : Math.Log(
                total / Math.Max(exposures.Zip(effects, (a, b) => a * b).Sum(), Special.Tiny)
            );
        double edge = total + (takesHighestRate ? 0.5 : -0.5);
        Bracket found = Bisection.Of(
            place => Simulate(place, effects) > edge,
            centre - Reach,
            centre + Reach,
            Halvings
        );
        double matching = takesHighestRate ? found.Below : found.Above;
        Simulate(matching, effects);
        return matching;
    }

    private double Simulate(double place, double[] effects)
    {
        double rate = Math.Exp(place);
        double sum = 0;
        for (int t = 0; t < counts.Length; t++)
        {
            counts[t] = mixture switch
            {
                CountMixture.GammaPoisson => luck[t].Poisson(exposures[t] * rate * effects[t]),
                CountMixture.GammaBinomial => luck[t].Binomial(exposures[t], rate * effects[t]),
                _ => luck[t].Binomial(exposures[t], Special.NormalSurvival(-place - effects[t])),
            };
            sum += counts[t];
        }

        return sum;
    }

    // Pearson's statistic.
    private double Spread()
    {
        double rate = counts.Sum() / exposures.Sum();
        return counts
            .Zip(exposures, (count, exposure) =>
                Math.Pow(count - (rate * exposure), 2) / (rate * exposure)
            )
            .Sum();
    }
}

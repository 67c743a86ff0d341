using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>
/// Su and Furman's vector read as dependent Pareto losses in place of default times. Their sum has
/// no transform, so it is simulated, by the construction of their Definition 3.1. Means and
/// covariances have formulas.
/// </summary>
/// <param name="book">A unit with an infinite speed never loses.</param>
internal sealed class ParetoSumModel(FactorBook book) : ILossModel
{
    // Up to here the exact variance, which only checks the trials, is worth its pairs.
    private const int MostUnitsForVariance = 30;

    public double[] UnitMeans { get; } =
    [.. book.Speeds.Select((_, unit) => CumulantsOf(book, unit).Mean)];

    public double[] TypicalLosses { get; } =
    [.. book.Speeds.Select((speed, unit) => 1 / (speed * book.Shapes[unit]))];

    public ExactMoments Moments => field ??= FindMoments();

    public double DrawsPerTrial => ParetoSampler.Draws(book);

    public Ability<IAnalyticModel> Analytic =>
        new("A sum of dependent Pareto losses has no transform.");

    public Ability<IEventModel> Events =>
        new("Each of its units has one amount a year, and no events.");

    public ITrialSampler Sampler(ulong seed) => new ParetoSampler(book, seed);

    private static Cumulants CumulantsOf(FactorBook book, int unit) =>
        double.IsFinite(book.Speeds[unit])
            ? GeneralizedPareto.Lomax(book.Shapes[unit], 1 / book.Speeds[unit]).Cumulants
            : default;

    private ExactMoments FindMoments()
    {
        int[] units =
        [
            .. Enumerable.Range(0, book.Count).Where(unit => double.IsFinite(book.Speeds[unit])),
        ];
        Cumulants apart = units.Aggregate(default(Cumulants), (sum, unit) =>
            sum + CumulantsOf(book, unit)
        );
        double tailIndex = units
            .Select(unit => book.Shapes[unit])
            .DefaultIfEmpty(double.PositiveInfinity)
            .Min();
        var mean = ExactMoments.OfRisingTerms(apart, tailIndex);
        if (mean.HasInfiniteVariance || book.Count > MostUnitsForVariance)
        {
            return mean;
        }

        double covariances = units.Sum(unit =>
            units
                .TakeWhile(other => other < unit)
                .Sum(other => DefaultTimes.Covariance(book.Only(unit, other)).Value)
        );
        return mean.WithVariance(apart.Variance + (2 * covariances));
    }
}

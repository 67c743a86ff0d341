using MathNet.Numerics.RootFinding;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Prices;

/// <summary>What a price asks for.</summary>
/// <param name="Parameter">Null if it is to be found from the target return.</param>
/// <param name="AssetLevel">The assets are VaR at this level.</param>
internal sealed record PriceTerms(
    DistortionFamily Family,
    Estimate? Parameter,
    double TargetReturn,
    double AssetLevel
)
{
    private const double LoadGrowth = 4;
    private const double MostLoad = 1e12;
    private const double Accuracy = 1e-13;
    private const int MostIterations = 200;

    /// <summary>
    /// Where finite: the most that can be lost, which then stands for the assets.
    /// </summary>
    public double Maximum { get; init; } = double.PositiveInfinity;

    public bool HasMaximum => double.IsFinite(Maximum);

    public Quote Quote(CappedLaw law)
    {
        double expected = law.ExpectedLoss;
        Distortion distortion = Parameter is { } given
            ? new Distortion(Family, given.Value)
            : ForReturn(law, expected);
        return new Quote(law, distortion, law.Premium(distortion), expected);
    }

    /// <summary>How far the error of a given parameter moves the premium.</summary>
    public double ErrorFromParameter(Quote quote) =>
        Parameter is { Error: > 0 and var error }
            ? Math.Abs(quote.Premium - quote.Law.Premium(quote.Distortion.Milder(error)))
            : 0;

    /// <summary>Whether assets leave any capital on which a return could be earned.</summary>
    public static bool LeavesCapital(double assets, double expectedLoss) =>
        assets - expectedLoss > Special.Dust * Math.Abs(assets);

    // The premium P earns r on the capital a - P when P = (E + r a) / (1 + r). It rises with the
    // load from E towards a, so every return has a parameter as long as a exceeds E.
    private Distortion ForReturn(CappedLaw law, double expected)
    {
        if (
            Family == DistortionFamily.CostOfCapital
            || TargetReturn == 0
            || !LeavesCapital(law.Assets, expected)
        )
        {
            return Distortion.WithLoad(Family, TargetReturn);
        }

        double low = 0;
        double high = 1;
        while (high < MostLoad && Miss(high) < 0)
        {
            (low, high) = (high, LoadGrowth * high);
        }

        bool isFound = Brent.TryFindRoot(
            Miss,
            low,
            high,
            Accuracy,
            MostIterations,
            out double root
        );

        // With no change of sign, the target is lost in the rounding at one end.
        return Distortion.WithLoad(Family, isFound ? root : low);

        double Miss(double load) =>
            ((law.Premium(Distortion.WithLoad(Family, load)) - expected) / (law.Assets - expected))
            - (TargetReturn / (1 + TargetReturn));
    }
}

/// <summary>The price on one grid or one sample, with no errors yet.</summary>
internal sealed record Quote(
    CappedLaw Law,
    Distortion Distortion,
    double Premium,
    double ExpectedLoss
);

/// <param name="ExpectedLoss">E[min(total, assets)].</param>
internal sealed record Priced(
    Estimate Premium,
    Estimate ExpectedLoss,
    Estimate Assets,
    Estimate Parameter
)
{
    /// <summary>
    /// The linear natural allocation. Null if it was not asked for, or there is none.
    /// </summary>
    public EstimateColumn? Units { get; init; }

    /// <summary>
    /// E[unit / total | total >= assets] has no meaning where that total can be 0.
    /// </summary>
    public bool HasAllocation => Assets.Value >= 0;

    /// <summary>For trials that were reordered, and so are not quite independent.</summary>
    public Priced Widened(Reordering reordering, double level, long trials)
    {
        double factor = reordering.Widening(level, trials);
        double hedged = Math.Sqrt(reordering.HedgedVariance / trials);
        return new Priced(
            Wider(Premium),
            Wider(ExpectedLoss),
            Wider(Assets),
            Parameter with
            {
                Error = factor * Parameter.Error,
            }
        )
        {
            Units = Units is null
                ? null
                : Units with
                {
                    Errors = Array.ConvertAll(Units.Errors, error => factor * error),
                },
        };

        Estimate Wider(Estimate figure) =>
            figure with
            {
                Error = double.Hypot(factor * figure.Error, hedged),
            };
    }
}

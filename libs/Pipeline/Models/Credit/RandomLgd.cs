using ShockPlatform.Engine.Distributions;

namespace ShockPlatform.Pipeline.Models.Credit;

/// <summary>
/// Beta laws of the loss given default, each divided by its mean. Obligors with the same moments
/// share one.
/// </summary>
internal sealed class RandomLgd
{
    // Of the greatest deviation that the mean allows. Beyond them a beta law's shapes are too large
    // or too small.
    private const double LeastDeviationShare = 1e-3;
    private const double MostDeviationShare = 0.99;

    private readonly Dictionary<Moments, Severity> laws = [];

    /// <summary>The greatest deviation of a share with this mean.</summary>
    public static double Widest(double lgd) => Math.Sqrt(lgd * (1 - lgd));

    /// <summary>What is wrong with a deviation, if anything.</summary>
    public static string? Complaint(double lgd, double deviation)
    {
        double widest = Widest(lgd);
        if (
            !(deviation > 0)
            || double.IsNaN(lgd)
            || (
                deviation >= LeastDeviationShare * widest
                && deviation <= MostDeviationShare * widest
            )
        )
        {
            return null;
        }

        string range =
            widest > 0
                ? $", or from {LeastDeviationShare * widest:G2} to {MostDeviationShare * widest:G2}"
                : "";
        return $"{deviation} fits no beta law with the mean {lgd}. Give 0{range}.";
    }

    /// <summary>Null where the loss is as good as fixed.</summary>
    public Severity? Of(double lgd, double deviation)
    {
        double widest = Widest(lgd);
        if (!(deviation >= LeastDeviationShare * widest && deviation < widest))
        {
            return null;
        }

        var key = new Moments(lgd, deviation);
        return laws.GetValueOrDefault(key)
            ?? (laws[key] = Beta.WithMoments(lgd, deviation * deviation).Scaled(1 / lgd));
    }

    private readonly record struct Moments(double Mean, double Deviation);
}

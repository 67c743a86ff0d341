using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Laws;

internal static class NormalResolver
{
    /// <summary>
    /// A smaller chance of a negative amount moves no figure that a user would notice.
    /// </summary>
    public const double NegligibleChance = 1e-6;

    private static readonly Bounds Variation = new(1e-6, 1e3, "a coefficient of variation");

    /// <summary>The standard deviation, given as such or by the cv. NaN after a fault.</summary>
    public static double Deviation(NormalSeverity law, Field at)
    {
        if (!law.HasCv)
        {
            return at["standardDeviation"]
                .Required(law.HasStandardDeviation, law.StandardDeviation, Bounds.Positive);
        }

        if (law.HasStandardDeviation)
        {
            at.Report("mixes two forms. Give either standardDeviation or cv.");
        }

        return at["cv"].Checked(law.Cv, Variation) * Math.Abs(law.Mean);
    }

    /// <summary>The size of a claim, which cannot be negative.</summary>
    public static FlooredNormal Claim(NormalSeverity law, Field at)
    {
        double mean = at["mean"].Required(law.HasMean, law.Mean, Bounds.Positive);
        double deviation = Deviation(law, at);
        if (!law.HasCv && deviation / mean < Variation.Least)
        {
            at["standardDeviation"]
                .Report("is under a millionth of the mean. Give a constant severity.");
        }

        var claim = new FlooredNormal(mean, deviation);
        if (claim.Floored > NegligibleChance)
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"{at.Path} is below 0 with probability {claim.Floored:G3}. Such a claim counts "
                    + $"as 0, which raises the mean from {mean:G6} to {claim.Cumulants.Mean:G6}. "
                    + "A gamma law with the same mean and cv has no negative claims."
            );
        }

        return claim;
    }
}

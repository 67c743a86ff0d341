using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Laws;

namespace ShockPlatform.Pipeline.Models.CreditRiskPlus;

/// <summary>Checks the factors that a job names, and an obligor's weights on them.</summary>
internal static class FactorWeights
{
    /// <summary>-1 after a fault.</summary>
    public static int FactorIndex(string name, string[] factors, Field at)
    {
        int k = Array.IndexOf(factors, name);
        if (k < 0)
        {
            at.Report($"is not one of the factors. {Spelling.Advice(name, factors)}");
        }

        return k;
    }

    /// <summary>Checks weights by factor name, and gives them by factor index.</summary>
    public static double[] Of(IDictionary<string, double> weights, string[] factors, Field at)
    {
        var byFactor = new double[factors.Length];
        foreach ((string name, double weight) in weights)
        {
            if (FactorIndex(name, factors, at[name]) is >= 0 and var k)
            {
                byFactor[k] = at[name].Checked(weight, Bounds.Share);
            }
        }

        if (SumComplaint(byFactor.Sum()) is { } complaint)
        {
            at.Report(complaint);
        }

        return byFactor;
    }

    public static string? SumComplaint(double sum) =>
        sum > 1 + SeverityResolver.SumTolerance
            ? $"add up to {sum:G12}. An obligor's weights must add up to at "
                + "most 1; the rest is idiosyncratic."
            : null;
}

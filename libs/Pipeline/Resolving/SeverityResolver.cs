using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using Family = ShockPlatform.Contracts.V1.Severity.FamilyOneofCase;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>After a fault the law returned holds NaN, and must not be used.</summary>
internal static class SeverityResolver
{
    /// <summary>How far typed probabilities or weights may add up from 1.</summary>
    public const double SumTolerance = 1e-9;

    // Within these ranges every moment, quantile and draw fits a double.
    private static readonly Bounds GammaShape = new(1e-6, 1e6);
    private static readonly Bounds Mu = new(-69, 69);
    private static readonly Bounds Sigma = new(1e-6, 10);
    private static readonly Bounds WeibullShape = new(0.05, 100);
    private static readonly Bounds TailIndex = new(0.1, 1e6);
    private static readonly Bounds ParetoShape = new(-10, 10);

    /// <param name="severity">With none, each claim is 1.</param>
    public static Severity Resolve(Contracts.V1.Severity? severity, Field at) => severity?.FamilyCase switch
    {
        null => Discrete.Constant(1),
        Family.Constant => Discrete.Constant(at["constant"]["value"].Required(severity.Constant.HasValue, severity.Constant.Value, Bounds.Amount)),
        Family.Discrete => Resolve(severity.Discrete, at["discrete"]),
        Family.Exponential => new Gamma(1, at["exponential"]["mean"].Required(severity.Exponential.HasMean, severity.Exponential.Mean, Bounds.Positive)),
        Family.Gamma => Resolve(severity.Gamma, at["gamma"]),
        Family.Lognormal => Resolve(severity.Lognormal, at["lognormal"]),
        Family.Weibull => Resolve(severity.Weibull, at["weibull"]),
        Family.Lomax => Resolve(severity.Lomax, at["lomax"]),
        Family.Pareto => Resolve(severity.Pareto, at["pareto"]),
        Family.GeneralizedPareto => Resolve(severity.GeneralizedPareto, at["generalizedPareto"]),
        _ => Refuse(at, "names no family. Give one, such as lognormal: {mu: 0, sigma: 1}."),
    };

    private static Gamma Resolve(GammaSeverity law, Field at)
        => new(at["shape"].Required(law.HasShape, law.Shape, GammaShape), at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive));

    private static Lognormal Resolve(LognormalSeverity law, Field at)
        => new(at["mu"].Required(law.HasMu, law.Mu, Mu), at["sigma"].Required(law.HasSigma, law.Sigma, Sigma));

    private static Weibull Resolve(WeibullSeverity law, Field at)
        => new(at["shape"].Required(law.HasShape, law.Shape, WeibullShape), at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive));

    private static GeneralizedPareto Resolve(LomaxSeverity law, Field at)
        => GeneralizedPareto.Lomax(at["shape"].Required(law.HasShape, law.Shape, TailIndex), at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive));

    private static GeneralizedPareto Resolve(ParetoSeverity law, Field at)
        => GeneralizedPareto.Pareto(at["shape"].Required(law.HasShape, law.Shape, TailIndex), at["minimum"].Required(law.HasMinimum, law.Minimum, Bounds.Positive));

    private static GeneralizedPareto Resolve(GeneralizedParetoSeverity law, Field at) => new(
        at["shape"].Required(law.HasShape, law.Shape, ParetoShape),
        at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive),
        at["location"].Required(law.HasLocation, law.Location, Bounds.Amount));

    private static Discrete Resolve(DiscreteSeverity law, Field at)
    {
        double[] values = [.. law.Values.Select((value, i) => at["values"][i].Checked(value, Bounds.Amount))];
        double[] probabilities = [.. law.Probabilities.Select((value, i) => at["probabilities"][i].Checked(value, Bounds.Probability))];
        double sum = CompensatedSum.Of(probabilities);
        if (values.Length == 0)
        {
            return Refuse(at["values"], "is missing. List the amounts that a claim can have.");
        }

        if (probabilities.Length != values.Length)
        {
            return Refuse(at["probabilities"], $"has {probabilities.Length} entries, but values has {values.Length}. Give one for each value.");
        }

        if (Math.Abs(sum - 1) > SumTolerance)
        {
            return Refuse(at["probabilities"], $"add up to {sum:G12}. They must add up to 1.");
        }

        return double.IsNaN(sum) ? Discrete.Constant(sum) : new Discrete(values, probabilities);
    }

    private static Discrete Refuse(Field at, string message)
    {
        at.Report(message);
        return Discrete.Constant(double.NaN);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Resolving;
using Family = ShockPlatform.Contracts.V1.Severity.FamilyOneofCase;
using Severity = ShockPlatform.Engine.Distributions.Severity;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>After a fault the law returned holds NaN, and must not be used.</summary>
internal static class SeverityResolver
{
    /// <summary>How far typed probabilities or weights may add up from 1.</summary>
    public const double SumTolerance = 1e-9;

    // Of an inverse Gaussian law's shape to its mean.
    private const double LeastShapeRatio = 1e-6;

    // Of a uniform law, as a share of its maximum.
    private const double LeastWidth = 1e-6;

    // Within these ranges every moment, quantile and draw fits a double.
    private static readonly Bounds GammaShape = new(1e-6, 1e6);
    private static readonly Bounds Mu = new(-69, 69);
    private static readonly Bounds Sigma = new(1e-6, 10);
    private static readonly Bounds WeibullShape = new(0.05, 100);
    private static readonly Bounds TailIndex = new(0.1, 1e6);
    private static readonly Bounds ParetoShape = new(-10, 10);
    public static readonly Bounds Variation = new(1e-3, 1e3, "a coefficient of variation");
    private static readonly Bounds BetaShape = new(1e-3, 1e6);
    private static readonly Bounds BurrShape = new(0.06, 1e4);
    private static readonly Bounds BurrPower = new(0.1, 100);
    private static readonly Bounds InverseGammaShape = new(0.2, 2e6);

    public static Discrete Faulty => Discrete.Constant(double.NaN);

    /// <summary>Null if the message has a fault.</summary>
    public static Severity? TryResolve(Contracts.V1.Severity severity)
    {
        Field at = new JobSource("").Root;
        Severity law = Resolve(severity, at);
        return !at.Source.HasFaults ? law : null;
    }

    /// <summary>Checks one probability for each of a list's entries. Null after a fault.</summary>
    public static double[]? Probabilities(
        IEnumerable<double> given,
        Field at,
        string list,
        int count
    )
    {
        double[] probabilities =
        [
            .. given.Select((value, i) => at[i].Checked(value, Bounds.Probability)),
        ];
        double sum = CompensatedSum.Of(probabilities);
        if (probabilities.Length != count)
        {
            at.Report(
                $"has {probabilities.Length} entries, but {list} has "
                    + $"{count}. Give one for each value."
            );
        }
        else if (Math.Abs(sum - 1) > SumTolerance)
        {
            at.Report($"add up to {sum:G12}. They must add up to 1.");
        }

        return probabilities.Length == count && Math.Abs(sum - 1) <= SumTolerance
            ? probabilities
            : null;
    }

    /// <summary>The size of one loss. With no severity it is 1.</summary>
    public static LossSize SizeOf(Contracts.V1.Severity? severity, Field at, ModelScope scope) =>
        SizeOf(Resolve(severity, at, scope));

    public static LossSize SizeOf(Severity law)
    {
        var size = new LossSize(law);
        return size.IsConstant ? LossSize.Constant(size.Mean) : size;
    }

    /// <summary>What a resolved job says for a unit that was given no severity.</summary>
    public static Contracts.V1.Severity One() => new() { Constant = new() { Value = 1 } };

    /// <param name="severity">With none, each claim is 1.</param>
    /// <param name="scope">Without one, a table of claims is refused.</param>
    public static Severity Resolve(
        Contracts.V1.Severity? severity,
        Field at,
        ModelScope? scope = null
    ) =>
        severity?.FamilyCase switch
        {
            null => Discrete.Constant(1),
            _ when StatedMoments.Of(severity) is { } stated => stated.Resolve(severity, at),
            Family.Constant => Discrete.Constant(
                at["constant"]
                    ["value"]
                    .Required(severity.Constant.HasValue, severity.Constant.Value, Bounds.Amount)
            ),
            Family.Discrete => Resolve(severity.Discrete, at["discrete"]),
            Family.Exponential => new Gamma(
                1,
                at["exponential"]
                    ["mean"]
                    .Required(
                        severity.Exponential.HasMean,
                        severity.Exponential.Mean,
                        Bounds.Positive
                    )
            ),
            Family.Gamma => Resolve(severity.Gamma, at["gamma"]),
            Family.Lognormal => Resolve(severity.Lognormal, at["lognormal"]),
            Family.Weibull => Resolve(severity.Weibull, at["weibull"]),
            Family.Lomax => Resolve(severity.Lomax, at["lomax"]),
            Family.Pareto => Resolve(severity.Pareto, at["pareto"]),
            Family.GeneralizedPareto => Resolve(
                severity.GeneralizedPareto,
                at["generalizedPareto"]
            ),
            Family.Beta => Resolve(severity.Beta, at["beta"]),
            Family.Burr => Resolve(severity.Burr, at["burr"]),
            Family.LogLogistic => Resolve(severity.LogLogistic, at["logLogistic"]),
            Family.InverseGaussian => Resolve(severity.InverseGaussian, at["inverseGaussian"]),
            Family.Normal => NormalResolver.Claim(severity.Normal, at["normal"]),
            Family.Uniform => Resolve(severity.Uniform, at["uniform"]),
            Family.InverseGamma => Resolve(severity.InverseGamma, at["inverseGamma"]),
            Family.Mbbefd => MbbefdResolver.Resolve(severity.Mbbefd, at["mbbefd"]),
            Family.Shifted => ChangedSeverities.Shifted(severity.Shifted, at["shifted"], scope),
            Family.Scaled => ChangedSeverities.Scaled(severity.Scaled, at["scaled"], scope),
            Family.Truncated => ChangedSeverities.Truncated(
                severity.Truncated,
                at["truncated"],
                scope
            ),
            Family.Empirical => Resolve(severity.Empirical, at["empirical"], scope),
            Family.Mixture => Resolve(severity.Mixture, at["mixture"], scope),
            Family.Spliced => Resolve(severity.Spliced, at["spliced"], scope),
            _ => Refuse(at, "names no family. Give one, such as lognormal: {mu: 0, sigma: 1}."),
        };

    private static Gamma Resolve(GammaSeverity law, Field at)
    {
        if (
            !IsByMoments(
                law.HasMean || law.HasCv,
                law.HasShape || law.HasScale,
                "shape and scale",
                at
            )
        )
        {
            return new Gamma(
                at["shape"].Required(law.HasShape, law.Shape, GammaShape),
                at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive)
            );
        }

        double cv = at["cv"].Required(law.HasCv, law.Cv, Variation);
        return new Gamma(
            1 / (cv * cv),
            at["mean"].Required(law.HasMean, law.Mean, Bounds.Positive) * cv * cv
        );
    }

    private static Lognormal Resolve(LognormalSeverity law, Field at)
    {
        if (!IsByMoments(law.HasMean || law.HasCv, law.HasMu || law.HasSigma, "mu and sigma", at))
        {
            return new Lognormal(
                at["mu"].Required(law.HasMu, law.Mu, Mu),
                at["sigma"].Required(law.HasSigma, law.Sigma, Sigma)
            );
        }

        double cv = at["cv"].Required(law.HasCv, law.Cv, Variation);
        MuAndSigma matched = MomentMatch.Lognormal(
            at["mean"].Required(law.HasMean, law.Mean, Bounds.Positive),
            cv * cv
        );
        return new Lognormal(matched.Mu, matched.Sigma);
    }

    public static bool IsByMoments(bool hasMoments, bool hasParameters, string parameters, Field at)
    {
        if (hasMoments && hasParameters)
        {
            at.Report($"mixes two forms. Give either {parameters}, or mean and cv.");
        }

        return hasMoments;
    }

    private static Weibull Resolve(WeibullSeverity law, Field at) =>
        new(
            at["shape"].Required(law.HasShape, law.Shape, WeibullShape),
            at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive)
        );

    private static GeneralizedPareto Resolve(LomaxSeverity law, Field at) =>
        GeneralizedPareto.Lomax(
            at["shape"].Required(law.HasShape, law.Shape, TailIndex),
            at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive)
        );

    private static GeneralizedPareto Resolve(ParetoSeverity law, Field at) =>
        GeneralizedPareto.Pareto(
            at["shape"].Required(law.HasShape, law.Shape, TailIndex),
            at["minimum"].Required(law.HasMinimum, law.Minimum, Bounds.Positive)
        );

    private static GeneralizedPareto Resolve(GeneralizedParetoSeverity law, Field at) =>
        new(
            at["shape"].Required(law.HasShape, law.Shape, ParetoShape),
            at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive),
            at["location"].Required(law.HasLocation, law.Location, Bounds.Amount)
        );

    private static Severity Resolve(BetaSeverity law, Field at)
    {
        double a = at["a"].Required(law.HasA, law.A, BetaShape);
        double b = at["b"].Required(law.HasB, law.B, BetaShape);
        double scale = law.HasScale ? at["scale"].Checked(law.Scale, Bounds.Positive) : 1;
        return double.IsNaN(a + b + scale) ? Faulty : new Beta(a, b).Scaled(scale);
    }

    private static Severity Resolve(BurrSeverity law, Field at)
    {
        double shape = at["shape"].Required(law.HasShape, law.Shape, BurrShape);
        double power = at["power"].Required(law.HasPower, law.Power, BurrPower);
        double scale = at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive);
        if (shape * power < TailIndex.Least)
        {
            return Refuse(
                at["shape"],
                $"times the power is the tail index, which must be at least {TailIndex.Least}."
            );
        }

        return double.IsNaN(shape + power + scale) ? Faulty : new Burr(shape, power, scale);
    }

    private static Severity Resolve(LogLogisticSeverity law, Field at)
    {
        double shape = at["shape"].Required(law.HasShape, law.Shape, BurrPower);
        double scale = at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive);
        return double.IsNaN(shape + scale) ? Faulty : new Burr(1, shape, scale);
    }

    private static Severity Resolve(InverseGaussianSeverity law, Field at)
    {
        double mean = at["mean"].Required(law.HasMean, law.Mean, Bounds.Positive);
        double shape = at["shape"].Required(law.HasShape, law.Shape, Bounds.Positive);
        return shape / mean is < LeastShapeRatio or > 1 / LeastShapeRatio
            ? Refuse(at["shape"], "must lie between 1e-6 and 1e6 times the mean.")
            : new InverseGaussian(mean, shape);
    }

    private static Severity Resolve(UniformSeverity law, Field at)
    {
        double minimum = at["minimum"].Checked(law.Minimum, Bounds.Amount);
        double maximum = at["maximum"].Required(law.HasMaximum, law.Maximum, Bounds.Positive);
        return maximum - minimum < LeastWidth * maximum
            ? Refuse(
                at["maximum"],
                $"{maximum} must be above the minimum, {minimum}, by a millionth or more. For one "
                    + "amount use constant."
            )
            : GeneralizedPareto.Uniform(minimum, maximum);
    }

    private static InverseGamma Resolve(InverseGammaSeverity law, Field at) =>
        new(
            at["shape"].Required(law.HasShape, law.Shape, InverseGammaShape),
            at["scale"].Required(law.HasScale, law.Scale, Bounds.Positive)
        );

    private static Discrete Resolve(DiscreteSeverity law, Field at)
    {
        double[] values =
        [
            .. law.Values.Select((value, i) => at["values"][i].Checked(value, Bounds.Amount)),
        ];
        if (values.Length == 0)
        {
            return Refuse(at["values"], "is missing. List the amounts that a claim can have.");
        }

        return
            Probabilities(law.Probabilities, at["probabilities"], "values", values.Length)
                is { } probabilities
            ? new Discrete(values, probabilities)
            : Faulty;
    }

    private static Discrete Resolve(EmpiricalSeverity law, Field at, ModelScope? scope)
    {
        if ((law.Claims is null) == (law.Values.Count == 0))
        {
            return Refuse(
                at,
                "needs its claims from one place. Give either values or a claims table."
            );
        }

        if (law.Claims is null)
        {
            return EmpiricalClaims.Of(
                law.Values.Select((value, i) => at["values"][i].Checked(value, Bounds.Amount))
            );
        }

        return scope is null
            ? Refuse(at, "needs its claims listed as values here.")
            : scope.Tables.Read(law.Claims, at["claims"], table =>
                EmpiricalClaims.Read(table, at["claims"], scope.Cancellation)
            ) ?? Faulty;
    }

    private static Severity Resolve(MixtureSeverity law, Field at, ModelScope? scope)
    {
        FaultMark since = at.Mark();
        Field list = at["components"];
        Severity[] parts =
        [
            .. law.Components.Select(
                (part, i) => Required(part.Severity, list[i]["severity"], scope)
            ),
        ];
        double[] weights =
        [
            .. law.Components.Select(
                (part, i) =>
                    list[i]
                        ["probability"]
                        .Required(part.HasProbability, part.Probability, Bounds.Probability)
            ),
        ];
        if (Math.Abs(weights.Sum() - 1) > SumTolerance)
        {
            list.Report(
                parts.Length == 0
                    ? "is missing. List the severities, each with its probability."
                    : "have probabilities that add up to "
                        + $"{weights.Sum():G12}. They must add up to 1."
            );
        }

        return since.IsClean ? new Mixture(parts, weights) : Faulty;
    }

    private static Severity Resolve(SplicedSeverity law, Field at, ModelScope? scope)
    {
        const double LeastChance = 1e-9;
        FaultMark since = at.Mark();
        Severity body = Required(law.Body, at["body"], scope);
        Severity tail = Required(law.Tail, at["tail"], scope);
        double threshold = at["threshold"]
            .Required(law.HasThreshold, law.Threshold, Bounds.Positive);
        at["tailProbability"].Checked(law.TailProbability, Bounds.Probability);
        if (since.HasFaults)
        {
            return Faulty;
        }

        if (
            !(
                1 - body.Survival(threshold) >= LeastChance
                && tail.Survival(threshold) >= LeastChance
            )
        )
        {
            return Refuse(
                at["threshold"],
                $"{threshold} must have some of the body at or below it, "
                    + "and some of the tail above it."
            );
        }

        if (!law.HasTailProbability && body.Survival(threshold) == 0)
        {
            return Refuse(
                at["tailProbability"],
                "is missing, and the body has no mass above the threshold to stand for it. Give it."
            );
        }

        return Mixture.Spliced(
            body,
            tail,
            threshold,
            law.HasTailProbability ? law.TailProbability : body.Survival(threshold)
        );
    }

    public static Severity Required(Contracts.V1.Severity? severity, Field at, ModelScope? scope) =>
        severity is null
            ? Refuse(at, "is missing. Give a severity, such as lognormal: {mu: 0, sigma: 1}.")
            : Resolve(severity, at, scope);

    public static Discrete Refuse(Field at, string message)
    {
        at.Report(message);
        return Faulty;
    }
}

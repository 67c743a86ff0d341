using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Calibration;

/// <summary>A continuous severity family, set up for one sample. Its names are those of the job file.</summary>
/// <param name="LogDensity">From the parameters, a function of the claim.</param>
internal sealed record SizeFamily(string Name, Parameter[] Parameters, Func<double[], Severity> Law, Func<double[], Func<double, double>> LogDensity)
{
    /// <summary>A parameter that the sample's threshold or least claim gives.</summary>
    public KeyValuePair<string, Estimate>? Origin { get; init; }

    /// <summary>Every family that can hold the sample. The ranges lie within what a model accepts.</summary>
    public static IEnumerable<SizeFamily> For(ClaimSample sample)
    {
        double spread = Math.Max(sample.Spread, 1e-6);
        double deviation = Math.Max(sample.LogDeviation, 1e-4);
        double median = Math.Exp(sample.LogMean);
        double excess = Math.Max(sample.Mean - sample.Floor, 1e-6 * sample.Mean);
        Parameter Scale(string name, double start) => new(name, start, Math.Max(1e-12 * median, Limits.LeastAmount), Math.Min(1e9 * sample.Mean, Limits.MostAmount));

        yield return new("exponential", [Scale("mean", excess)], p => new Gamma(1, p[0]), p => GammaDensity(1, p[0]));
        yield return new("gamma", [new("shape", 1 / spread, 1e-3, 1e6), Scale("scale", sample.Mean * spread)], p => new Gamma(p[0], p[1]), p => GammaDensity(p[0], p[1]));
        yield return new(
            "lognormal",
            [new("mu", sample.LogMean, Math.Max(sample.LogMean - 50, -69), 69, IsPositive: false), new("sigma", deviation, 1e-5, 10)],
            p => new Lognormal(p[0], p[1]),
            p => LognormalDensity(p[0], p[1]));
        yield return new("weibull", [new("shape", Math.Min(1.2 / deviation, 1), 0.05, 100), Scale("scale", median)], p => new Weibull(p[0], p[1]), p => WeibullDensity(p[0], p[1]));
        yield return new("lomax", [new("shape", 2, 0.1, 1e3), Scale("scale", median)], p => GeneralizedPareto.Lomax(p[0], p[1]), p => ParetoDensity(1 / p[0], p[1] / p[0], 0));

        double minimum = sample.Floor > 0 ? sample.Floor : sample.Smallest;
        yield return new("pareto", [new("shape", 1, 0.1, 1e6)], p => GeneralizedPareto.Pareto(p[0], minimum), p => ParetoDensity(1 / p[0], minimum / p[0], minimum))
        {
            Origin = new("minimum", new Estimate(minimum, sample.Floor > 0 ? 0 : minimum * (sample.LogMean - Math.Log(minimum)) / sample.Count)),
        };
        yield return new(
            "generalizedPareto",
            [new("shape", 0.3, -0.9, 10, IsPositive: false), Scale("scale", Math.Min(excess, median))],
            p => new GeneralizedPareto(p[0], p[1], sample.Floor),
            p => ParetoDensity(p[0], p[1], sample.Floor))
        {
            Origin = new("location", new Estimate(sample.Floor, 0)),
        };
        yield return new(
            "burr",
            [new("shape", 1, 0.06, 1e3), new("power", 1.8 / deviation, 0.1, 100), Scale("scale", median)],
            p => new Burr(p[0], p[1], p[2]),
            p => p[0] * p[1] < 0.1 ? _ => double.NaN : BurrDensity(p[0], p[1], p[2]));
        yield return new("logLogistic", [new("shape", 1.8 / deviation, 0.1, 100), Scale("scale", median)], p => new Burr(1, p[0], p[1]), p => BurrDensity(1, p[0], p[1]));
        yield return new(
            "inverseGaussian",
            [new("mean", sample.Mean, sample.Mean / 100, sample.Mean * 100), new("shape", sample.Mean / spread, sample.Mean * 1e-4, sample.Mean * 1e4)],
            p => new InverseGaussian(p[0], p[1]),
            p => x => (Math.Log(p[1] / (x * x * x)) / 2) - Special.HalfLogTwoPi - (p[1] * Math.Pow((x / p[0]) - 1, 2) / (2 * x)));
        if (sample.Largest < 1)
        {
            yield return new("beta", [new("a", 1, 1e-3, 1e6), new("b", (1 / sample.Mean) - 1, 1e-3, 1e6)], p => new Beta(p[0], p[1]), p => BetaDensity(p[0], p[1]));
        }
    }

    private static Func<double, double> GammaDensity(double shape, double scale)
    {
        double constant = -Special.LogGamma(shape) - Math.Log(scale);
        return x => constant + ((shape - 1) * Math.Log(x / scale)) - (x / scale);
    }

    private static Func<double, double> LognormalDensity(double mu, double sigma)
    {
        double constant = -Math.Log(sigma) - Special.HalfLogTwoPi;
        return x => constant - Math.Log(x) - (Math.Pow((Math.Log(x) - mu) / sigma, 2) / 2);
    }

    private static Func<double, double> WeibullDensity(double shape, double scale)
    {
        double constant = Math.Log(shape / scale);
        return x => constant + ((shape - 1) * Math.Log(x / scale)) - Math.Pow(x / scale, shape);
    }

    private static Func<double, double> ParetoDensity(double shape, double scale, double location)
    {
        double constant = -Math.Log(scale);
        return x => constant - (shape == 0 ? (x - location) / scale : (1 + (1 / shape)) * Special.LogOnePlus(shape * (x - location) / scale));
    }

    private static Func<double, double> BurrDensity(double shape, double power, double scale)
    {
        double constant = Math.Log(shape * power / scale);
        return x =>
        {
            double log = Math.Log(x / scale);
            return constant + ((power - 1) * log) - ((shape + 1) * (power * log > 40 ? power * log : Special.LogOnePlus(Math.Exp(power * log))));
        };
    }

    private static Func<double, double> BetaDensity(double a, double b)
    {
        double constant = -IncompleteBeta.LogBeta(a, b);
        return x => constant + ((a - 1) * Math.Log(x)) + ((b - 1) * Special.LogOnePlus(-x));
    }
}

/// <summary>One family fitted to one sample.</summary>
/// <param name="Maximum">Null if the search did not converge.</param>
internal sealed record SizeFit(SizeFamily Family, Maximum? Maximum)
{
    public Severity Law => Family.Law(Maximum!.Values);

    /// <summary>An origin that the claims gave counts as a parameter.</summary>
    public double Aic => Maximum is null ? double.PositiveInfinity : 2 * (Family.Parameters.Length + (Family.Origin?.Value.Error > 0 ? 1 : 0) - Maximum.LogLikelihood);

    public IEnumerable<KeyValuePair<string, Estimate>> Estimates => Family.Origin is { } origin ? Maximum!.Estimates.Append(origin) : Maximum!.Estimates;

    public static SizeFit Of(SizeFamily family, ClaimSample sample, CancellationToken cancellation)
        => new(family, Likelihood.Maximise(family.Parameters, p => sample.LogLikelihood(family.Law(p), family.LogDensity(p)), cancellation));
}

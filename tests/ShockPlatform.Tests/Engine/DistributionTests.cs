using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using Binomial = ShockPlatform.Engine.Distributions.Binomial;
using Gamma = ShockPlatform.Engine.Distributions.Gamma;
using NegativeBinomial = ShockPlatform.Engine.Distributions.NegativeBinomial;
using Poisson = ShockPlatform.Engine.Distributions.Poisson;
using Weibull = ShockPlatform.Engine.Distributions.Weibull;

namespace ShockPlatform.Tests.Engine;

/// <summary>One suite over every family. A right sampler fails its test about once in a million seeds.</summary>
public class DistributionTests
{
    private const int Draws = 200_000;

    // The Kolmogorov-Smirnov bound for that rate.
    private static readonly double Furthest = Math.Sqrt(Math.Log(2e6) / (2 * Draws));

    private static readonly Dictionary<string, (ContinuousSeverity Law, Func<double, double> Survival)> Severities = new()
    {
        ["exponential"] = (new Gamma(1, 3), x => Math.Exp(-x / 3)),
        ["gamma 0.3"] = (new Gamma(0.3, 2), x => SpecialFunctions.GammaUpperRegularized(0.3, x / 2)),
        ["gamma 40"] = (new Gamma(40, 0.1), x => SpecialFunctions.GammaUpperRegularized(40, x / 0.1)),
        ["lognormal"] = (new Lognormal(0.5, 0.8), x => Normal.CDF(0, 1, (0.5 - Math.Log(x)) / 0.8)),
        ["weibull 0.7"] = (new Weibull(0.7, 2), x => Math.Exp(-Math.Pow(x / 2, 0.7))),
        ["weibull 8"] = (new Weibull(8, 5), x => Math.Exp(-Math.Pow(x / 5, 8))),
        ["lomax 7"] = (GeneralizedPareto.Lomax(7, 10), x => Math.Pow(1 + (x / 10), -7)),
        ["lomax 1"] = (GeneralizedPareto.Lomax(1, 2), x => 1 / (1 + (x / 2))),
        ["lomax 0.6"] = (GeneralizedPareto.Lomax(0.6, 2), x => Math.Pow(1 + (x / 2), -0.6)),
        ["pareto 6"] = (GeneralizedPareto.Pareto(6, 2), x => Math.Min(1, Math.Pow(x / 2, -6))),
        ["generalized Pareto 0"] = (new GeneralizedPareto(0, 2, 1), x => Math.Min(1, Math.Exp((1 - x) / 2))),
        ["generalized Pareto -0.25"] = (new GeneralizedPareto(-0.25, 2, 1), x => Math.Pow(Math.Clamp(1 - ((x - 1) / 8), 0, 1), 4)),
    };

    private static readonly Dictionary<string, (Frequency Law, double[] Probabilities)> Frequencies = new()
    {
        ["poisson 0.3"] = (new Poisson(0.3), LatticeReference.Poisson(0.3, 40)),
        ["poisson 9.9"] = (new Poisson(9.9), LatticeReference.Poisson(9.9, 100)),
        ["poisson 10"] = (new Poisson(10), LatticeReference.Poisson(10, 100)),
        ["poisson 700"] = (new Poisson(700), LatticeReference.Poisson(700, 1200)),
        ["negative binomial 0.2"] = (new NegativeBinomial(0.2, 15), LatticeReference.NegativeBinomial(0.2, 15, 900)),
        ["negative binomial 100"] = (NegativeBinomial.WithMoments(200, 600), LatticeReference.NegativeBinomial(100, 2, 700)),
        ["binomial 30"] = (new Binomial(30, 0.1), LatticeReference.Binomial(30, 0.1)),
        ["binomial 25"] = (new Binomial(25, 0.45), LatticeReference.Binomial(25, 0.45)),
        ["binomial 900"] = (new Binomial(900, 0.93), LatticeReference.Binomial(900, 0.93)),
    };

    public static TheoryData<string> SeverityNames => [.. Severities.Keys];

    public static TheoryData<string> FrequencyNames => [.. Frequencies.Keys];

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Discretising_averages_the_survival_function_far_into_the_tail(string name)
    {
        (ContinuousSeverity law, Func<double, double> survival) = Severities[name];
        var cells = new double[400];
        law.Discretise(0.25, cells);
        for (int k = 0; k < cells.Length; k++)
        {
            Check.Close(survival(k * 0.25), law.Survival(k * 0.25), 1e-10, $"survival {k}", 1e-300);
            Check.Close(Integrate.DoubleExponential(survival, k * 0.25, (k + 1) * 0.25, 1e-40) / 0.25, cells[k], 1e-8, $"cell {k}", 1e-39);
        }
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Moments_match_quadrature_or_are_infinite(string name)
    {
        (ContinuousSeverity law, Func<double, double> survival) = Severities[name];
        if (name is "lomax 1" or "lomax 0.6")
        {
            Assert.Equal(new Cumulants(double.PositiveInfinity, double.PositiveInfinity, double.PositiveInfinity), law.Cumulants);
            return;
        }

        double[] edges = [0, 1, 2, 3, 4, 6, 9, .. Enumerable.Range(4, 25).Select(power => Math.Pow(2, power))];
        double Raw(int order) => edges.Zip(edges[1..], (a, b) => Integrate.DoubleExponential(x => order * Math.Pow(x, order - 1) * survival(x), a, b, 1e-14)).Sum();
        Check.Close(Raw(1), law.Cumulants.Mean, 1e-10);
        Check.Close(Raw(2) - (Raw(1) * Raw(1)), law.Cumulants.Variance, 1e-9);
        Check.Close(Raw(3) - (3 * Raw(1) * Raw(2)) + (2 * Math.Pow(Raw(1), 3)), law.Cumulants.Third, 1e-8);
    }

    [Theory]
    [InlineData(2, true, false)]
    [InlineData(3, false, false)]
    [InlineData(3.001, false, true)]
    public void A_moment_at_the_tail_index_is_infinite(double index, bool varianceIsInfinite, bool thirdIsFinite)
    {
        Cumulants cumulants = GeneralizedPareto.Lomax(index, 1).Cumulants;
        Assert.Equal((varianceIsInfinite, thirdIsFinite), (double.IsInfinity(cumulants.Variance), double.IsFinite(cumulants.Third)));
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Claims_follow_their_law(string name)
    {
        (ContinuousSeverity law, Func<double, double> survival) = Severities[name];
        double[] claims = [.. Sums(law, 1).Order()];
        Assert.InRange(claims.Select((x, i) => Math.Abs(1 - survival(x) - ((i + 0.5) / Draws))).Max(), 0, Furthest);
        if (law is InvertibleSeverity invertible)
        {
            double[] levels = [0.9, 0.5, 1e-3, 1e-9, 1.2e-16], quantiles = [.. levels];
            invertible.InvertSurvival(quantiles);
            Assert.All(levels.Zip(quantiles), pair => Check.Close(pair.First, survival(pair.Second), 1e-10));
        }
    }

    [Theory]
    [InlineData(5)]
    [InlineData(200)]
    public void Sums_of_discrete_claims_follow_the_convolution(int count)
    {
        double[] sums = Sums(new Discrete([1, 2, 7, 4], [0.5, 0.3, 0.2, 0]), count);
        AssertFollows(LatticeReference.Compound([.. new double[count], 1], [0, 0.5, 0.3, 0, 0, 0, 0, 0.2], (7 * count) + 1), sums);
    }

    [Theory]
    [MemberData(nameof(FrequencyNames))]
    public void Counts_follow_their_law(string name)
    {
        (Frequency law, double[] probabilities) = Frequencies[name];
        var stream = new RandomStream(5);
        AssertFollows(probabilities, [.. Enumerable.Range(0, Draws).Select(_ => (double)law.Sample(ref stream))]);
    }

    [Theory]
    [MemberData(nameof(FrequencyNames))]
    public void Generating_functions_and_cumulants_match_their_series(string name)
    {
        (Frequency law, double[] p) = Frequencies[name];
        double Expect(Func<int, double> f) => p.Select((probability, n) => probability * f(n)).Sum();
        double mean = Expect(n => n);
        Check.Close(mean, law.Cumulants.Mean, 1e-10);
        Check.Close(Expect(n => Math.Pow(n - mean, 2)), law.Cumulants.Variance, 1e-10);
        Check.Close(Expect(n => Math.Pow(n - mean, 3)), law.Cumulants.Third, 1e-7);
        Check.Close(Math.Log(Expect(n => Math.Pow(0.9, n))), law.LogGenerating(-0.1).Real, 1e-10);
        Check.Close(Expect(n => n * Math.Pow(0.9, n - 1)) / Expect(n => Math.Pow(0.9, n)) / mean, law.PalmFactor(-0.1).Real, 1e-10);
    }

    private static double[] Sums(Severity law, int count)
    {
        var sums = new double[Draws];
        law.SampleSums([.. Enumerable.Repeat((long)count, Draws)], Enumerable.Range(0, Draws).Select(trial => new StreamFamily(3, 0).Of(trial)).ToArray(), sums, default);
        return sums;
    }

    private static void AssertFollows(double[] probabilities, double[] draws)
    {
        Dictionary<double, int> seen = draws.CountBy(x => x).ToDictionary();
        int[] common = [.. Enumerable.Range(0, probabilities.Length).Where(n => probabilities[n] * Draws > 20)];
        (double Seen, double Expected)[] cells = [.. common.Select(n => ((double)seen.GetValueOrDefault(n), probabilities[n] * Draws))];
        cells = [.. cells, (Draws - cells.Sum(cell => cell.Seen) + 20, Draws - cells.Sum(cell => cell.Expected) + 20)];
        double statistic = cells.Sum(cell => Math.Pow(cell.Seen - cell.Expected, 2) / cell.Expected);
        Assert.InRange(SpecialFunctions.GammaUpperRegularized(common.Length / 2.0, statistic / 2), 1e-6, 1);
    }
}

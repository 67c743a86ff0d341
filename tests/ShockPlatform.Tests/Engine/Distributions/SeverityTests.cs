using MathNet.Numerics;
using MathNet.Numerics.Distributions;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;
using ShockPlatform.Tests.References;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Engine.Distributions.Samples;
using Beta = ShockPlatform.Engine.Distributions.Beta;
using Burr = ShockPlatform.Engine.Distributions.Burr;
using Gamma = ShockPlatform.Engine.Distributions.Gamma;
using InverseGamma = ShockPlatform.Engine.Distributions.InverseGamma;
using InverseGaussian = ShockPlatform.Engine.Distributions.InverseGaussian;
using Weibull = ShockPlatform.Engine.Distributions.Weibull;

namespace ShockPlatform.Tests.Engine.Distributions;

/// <summary>
/// One suite over every family of severities. A right sampler fails its test about once in a
/// million seeds.
/// </summary>
public class SeverityTests
{
    // The Kolmogorov-Smirnov bound for that rate.
    private static readonly double Furthest = Math.Sqrt(Math.Log(2e6) / (2 * Draws));

    private static readonly Dictionary<
        string,
        (Severity Law, Func<double, double> Survival)
    > Severities = new()
    {
        ["exponential"] = (new Gamma(1, 3), x => Math.Exp(-x / 3)),
        ["gamma 0.3"] = (new Gamma(0.3, 2), x =>
            SpecialFunctions.GammaUpperRegularized(0.3, x / 2)
        ),
        ["gamma 40"] = (new Gamma(40, 0.1), x =>
            SpecialFunctions.GammaUpperRegularized(40, x / 0.1)
        ),
        ["lognormal"] = (new Lognormal(0.5, 0.8), x => Normal.CDF(0, 1, (0.5 - Math.Log(x)) / 0.8)),
        ["weibull 0.7"] = (new Weibull(0.7, 2), x => Math.Exp(-Math.Pow(x / 2, 0.7))),
        ["weibull 8"] = (new Weibull(8, 5), x => Math.Exp(-Math.Pow(x / 5, 8))),
        ["lomax 7"] = (GeneralizedPareto.Lomax(7, 10), x => Math.Pow(1 + (x / 10), -7)),
        ["lomax 1"] = (GeneralizedPareto.Lomax(1, 2), x => 1 / (1 + (x / 2))),
        ["lomax 0.6"] = (GeneralizedPareto.Lomax(0.6, 2), x => Math.Pow(1 + (x / 2), -0.6)),
        ["pareto 6"] = (GeneralizedPareto.Pareto(6, 2), x => Math.Min(1, Math.Pow(x / 2, -6))),
        ["generalized Pareto 0"] = (new GeneralizedPareto(0, 2, 1), x =>
            Math.Min(1, Math.Exp((1 - x) / 2))
        ),
        ["generalized Pareto -0.25"] = (new GeneralizedPareto(-0.25, 2, 1), x =>
            Math.Pow(Math.Clamp(1 - ((x - 1) / 8), 0, 1), 4)
        ),
        ["beta"] = (new Beta(2, 3).Scaled(4), x =>
            x >= 4 ? 0 : SpecialFunctions.BetaRegularized(3, 2, 1 - (x / 4))
        ),
        ["beta, U-shaped"] = (new Beta(0.5, 0.5), x =>
            2 / Math.PI * Math.Acos(Math.Sqrt(Math.Min(x, 1)))
        ),
        ["burr"] = (new Burr(3, 2.5, 2), x => Math.Pow(1 + Math.Pow(x / 2, 2.5), -3)),
        ["burr 0.8"] = (new Burr(0.5, 1.6, 2), x => Math.Pow(1 + Math.Pow(x / 2, 1.6), -0.5)),
        ["log-logistic"] = (new Burr(1, 6, 3), x => 1 / (1 + Math.Pow(x / 3, 6))),
        ["inverse Gaussian"] = (new InverseGaussian(2, 3), x =>
            Normal.CDF(0, 1, Math.Sqrt(3 / x) * (1 - (x / 2)))
            - (Math.Exp(3) * Normal.CDF(0, 1, -Math.Sqrt(3 / x) * (1 + (x / 2))))
        ),
        ["uniform"] = (GeneralizedPareto.Uniform(1, 4), x => Math.Clamp((4 - x) / 3, 0, 1)),
        ["normal"] = (new FlooredNormal(3, 0.36), x => Normal.CDF(0, 1, (3 - x) / 0.36)),
        ["inverse gamma 6"] = (new InverseGamma(6, 10), x =>
            x < 1
                ? SpecialFunctions.GammaLowerRegularized(6, Math.Min(10 / x, 1e4))
                : Enumerable
                    .Range(6, 80)
                    .Sum(k => Math.Pow(10 / x, k) / SpecialFunctions.Factorial(k))
                    * Math.Exp(-10 / x)
        ),
        ["inverse gamma 1"] = (new InverseGamma(1, 2), x => -Special.ExpMinusOne(-2 / x)),
        ["shifted"] = (new Weibull(0.7, 2).Shifted(1), x =>
            Math.Exp(-Math.Pow(Math.Max(x - 1, 0) / 2, 0.7))
        ),
        ["shifted back"] = (GeneralizedPareto.Pareto(6, 2).Shifted(-2), x =>
            Math.Pow(1 + (x / 2), -6)
        ),
        ["mixture"] = (
            new Mixture([new Gamma(1, 1), GeneralizedPareto.Lomax(7, 10)], [0.7, 0.3]),
            x => (0.7 * Math.Exp(-x)) + (0.3 * Math.Pow(1 + (x / 10), -7))
        ),
        ["spliced"] = (Mixture.Spliced(new Gamma(1, 1), GeneralizedPareto.Lomax(6, 4), 2, 0.1), x =>
            x < 2
                ? 0.1 + (0.9 * (Math.Exp(-x) - Math.Exp(-2)) / (1 - Math.Exp(-2)))
                : 0.1 * Math.Pow((4 + x) / 6, -6)
        ),
        ["two slopes"] = (
            GeneralizedPareto.Lomax(7, 10).Paid(Payout.Whole.Less(Payout.Layer(1, 4, 0.5))),
            x => Math.Pow(1 + ((x + Math.Clamp(x - 1, 0, 2)) / 10), -7)
        ),
    };

    public static TheoryData<string> SeverityNames => [.. Severities.Keys];

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Discretising_averages_the_survival_function_far_into_the_tail(string name)
    {
        (Severity law, Func<double, double> survival) = Severities[name];
        var cells = new double[400];
        law.Discretise(0.25, cells);
        for (int k = 0; k < cells.Length; k++)
        {
            Check.Close(survival(k * 0.25), law.Survival(k * 0.25), 1e-10, $"survival {k}", 1e-300);
            Check.Close(
                Integrate.DoubleExponential(survival, k * 0.25, (k + 1) * 0.25, 1e-40) / 0.25,
                cells[k],
                1e-8,
                $"cell {k}",
                1e-39
            );
        }
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Moments_match_quadrature_or_are_infinite(string name)
    {
        (Severity law, Func<double, double> survival) = Severities[name];
        if (name is "lomax 1" or "lomax 0.6" or "burr 0.8" or "inverse gamma 1")
        {
            Assert.Equal(
                new Cumulants(
                    double.PositiveInfinity,
                    double.PositiveInfinity,
                    double.PositiveInfinity
                ),
                law.Cumulants
            );
            return;
        }

        double[] edges =
        [
            0,
            1,
            2,
            3,
            4,
            6,
            9,
            .. Enumerable.Range(4, 25).Select(power => Math.Pow(2, power)),
        ];
        double Raw(int order) =>
            edges
                .Zip(edges[1..], (a, b) =>
                    Integrate.DoubleExponential(
                        x => order * Math.Pow(x, order - 1) * survival(x),
                        a,
                        b,
                        1e-14
                    )
                )
                .Sum();
        Check.Close(Raw(1), law.Cumulants.Mean, 1e-10);
        Check.Close(Raw(2) - (Raw(1) * Raw(1)), law.Cumulants.Variance, 1e-9);
        Check.Close(
            Raw(3) - (3 * Raw(1) * Raw(2)) + (2 * Math.Pow(Raw(1), 3)),
            law.Cumulants.Third,
            1e-8,
            absolute: name is "beta, U-shaped" or "uniform" or "normal"
                ? 1e-13 * Math.Max(Raw(3), 1)
                : 0
        );
    }

    [Theory]
    [InlineData(2, true, false)]
    [InlineData(3, false, false)]
    [InlineData(3.001, false, true)]
    public void A_moment_at_the_tail_index_is_infinite(
        double index,
        bool varianceIsInfinite,
        bool thirdIsFinite
    )
    {
        Cumulants cumulants = GeneralizedPareto.Lomax(index, 1).Cumulants;
        Assert.Equal(
            (varianceIsInfinite, thirdIsFinite),
            (double.IsInfinity(cumulants.Variance), double.IsFinite(cumulants.Third))
        );
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void Claims_follow_their_law(string name)
    {
        (Severity law, Func<double, double> survival) = Severities[name];
        double[] claims = [.. Sums(law, 1).Order()];
        Assert.InRange(
            claims.Select((x, i) => Math.Abs(1 - survival(x) - ((i + 0.5) / Draws))).Max(),
            0,
            Furthest
        );
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void The_survival_function_is_inverted_far_into_the_tail(string name)
    {
        (Severity law, Func<double, double> survival) = Severities[name];
        bool endsSteeply =
            double.IsFinite(law.Largest) && (law is not InvertibleSeverity || name == "uniform");
        double[] levels = endsSteeply ? [0.9, 0.5, 1e-2] : [0.9, 0.5, 1e-3, 1e-9, 1.2e-16],
            quantiles = [.. levels];
        law.InvertSurvival(quantiles);
        Assert.All(levels.Zip(quantiles), pair =>
            Check.Close(pair.First, survival(pair.Second), 1e-10)
        );
        Assert.All([.. levels, double.IsFinite(law.Largest) ? 0.1 : 1e-100], level =>
            Check.Close(level, survival(law.InverseSurvival(level)), 1e-9)
        );
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void A_scaled_layer_has_the_moments_and_atoms_of_its_claims(string name)
    {
        (Severity law, Func<double, double> survival) = Severities[name];
        Severity layer = law.Scaled(4).Paid(Payout.Layer(2, 10, 0.5));
        double Raw(int order) =>
            Enumerable
                .Range(0, 5)
                .Sum(y =>
                    Integrate.DoubleExponential(
                        x => order * Math.Pow(x, order - 1) * survival((x + 1) / 2),
                        y,
                        y + 1,
                        1e-14
                    )
                );
        Check.Close(Raw(1), layer.Cumulants.Mean, 1e-10);
        Check.Close(Raw(2) - (Raw(1) * Raw(1)), layer.Cumulants.Variance, 1e-9);
        Check.Close(
            Raw(3) - (3 * Raw(1) * Raw(2)) + (2 * Math.Pow(Raw(1), 3)),
            layer.Cumulants.Third,
            1e-8,
            absolute: 1e-11
        );
        Check.Close(
            survival(3),
            layer.AtomMasses.Where(atom => atom.Value == 5).Sum(atom => atom.Mass),
            1e-10
        );
        Check.Close(
            1 - survival(0.5),
            layer.AtomMasses.Where(atom => atom.Value == 0).Sum(atom => atom.Mass),
            1e-10,
            absolute: 1e-15
        );
    }

    [Theory]
    [InlineData(3.01)]
    [InlineData(5)]
    public void An_unlimited_layer_of_a_lomax_law_is_a_lomax_law(double index)
    {
        LayerMoments excess = LayerMoments
            .Of(GeneralizedPareto.Lomax(index, 1000).Cumulants)
            .Times(Math.Pow(100, -index));
        LayerMoments layer = LayerMoments.Of(
            GeneralizedPareto
                .Lomax(index, 10)
                .Paid(Payout.Layer(990, double.PositiveInfinity))
                .Cumulants
        );
        Check.Close(excess.Second, layer.Second, 1e-10);
        Check.Close(excess.Third, layer.Third, 1e-9);
    }

    [Theory]
    [InlineData(0, 0.5)]
    [InlineData(1, 1)]
    [InlineData(2, 0.5)]
    [InlineData(3, 0)]
    public void A_rounded_exponential_law_is_geometric(int rule, double reach)
    {
        var law = new RoundedSeverity(new Gamma(1, 3), 2, (RoundingRule)rule);
        double ratio = Math.Exp(-2.0 / 3);
        double positive = rule == 0 ? 1.5 * (1 - ratio) : Math.Pow(ratio, 1 - reach);
        Check.Close(2 * positive / (1 - ratio), law.Cumulants.Mean, 1e-12);
        Check.Close(
            4 * positive * (1 + ratio) / Math.Pow(1 - ratio, 2),
            LayerMoments.Of(law.Cumulants).Second,
            1e-12
        );
        AssertFollows(
            LatticeReference.Tabulate(60, n =>
                n == 0 ? 1 - positive : positive * (1 - ratio) * Math.Pow(ratio, n - 1)
            ),
            [.. Sums(law, 1).Select(x => x / 2)]
        );
    }

    [Fact]
    public void A_payout_sees_every_value_of_a_rounded_law()
    {
        // Up to the unit of 1, a uniform claim is 1, 2, 3 or 4 with equal chances.
        var law = new RoundedSeverity(new Beta(1, 1).Scaled(4), 1, RoundingRule.Up);
        Cumulants paid = law.Scaled(10).Paid(Payout.Layer(15, 20)).Cumulants;
        Check.Close((0 + 5 + 15 + 20) / 4.0, paid.Mean, 1e-12);
        Check.Close((100 + 25 + 25 + 100) / 4.0, paid.Variance, 1e-12);

        var endless = new RoundedSeverity(new Gamma(1, 3), 2, RoundingRule.Up);
        Assert.Null(endless.TryPaid(Payout.Layer(15, 20)));
    }

    [Theory]
    [InlineData(5)]
    [InlineData(200)]
    public void Sums_of_discrete_claims_follow_the_convolution(int count)
    {
        double[] sums = Sums(new Discrete([1, 2, 7, 4], [0.5, 0.3, 0.2, 0]), count);
        AssertFollows(
            LatticeReference.Compound(
                [.. new double[count], 1],
                [0, 0.5, 0.3, 0, 0, 0, 0, 0.2],
                (7 * count) + 1
            ),
            sums
        );
    }

    [Theory]
    [MemberData(nameof(SeverityNames))]
    public void A_grid_has_the_same_bits_whichever_grid_came_before(string name)
    {
        double[] On(Severity law, double step)
        {
            var cells = new double[(int)(100 / step)];
            law.Discretise(step, cells);
            return cells;
        }

        Severity law = Severities[name].Law;
        foreach (double before in (double[])[0.25, 0.5, 1])
        {
            On(new Weibull(1, 1), 0.25);
            double[] alone = On(law, 0.25);
            On(law, before);
            Assert.Equal(alone, On(law, 0.25));
        }
    }

    private static double[] Sums(Severity law, int count)
    {
        var sums = new double[Draws];
        law.SampleSums(
            [.. Enumerable.Repeat((long)count, Draws)],
            Enumerable.Range(0, Draws).Select(trial => new StreamFamily(3, 0).Of(trial)).ToArray(),
            sums,
            default
        );
        return sums;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Methods.Sweep;

/// <summary>
/// Random models of every kind that has both engines, at the sizes of real books.
/// </summary>
internal sealed class SweepModels(Random random, double level)
{
    public string Next() =>
        random.Pick(
            Lines,
            Lines,
            Treaties,
            Treaties,
            Treaties,
            Contagion,
            Credit,
            Shocks,
            CoupledCounts,
            DefaultTimes
        )();

    private static string List(int count, Func<int, string> item) =>
        $"[{string.Join(", ", Enumerable.Range(0, count).Select(item))}]";

    private string Size(double mean) =>
        random.Pick(
            $"gamma: {{mean: {mean:G3}, cv: {random.LogUniform(0.02, 2):G2}}}",
            $"lognormal: {{mean: {mean:G3}, cv: {random.LogUniform(0.02, 1.5):G2}}}",
            $"lomax: {{shape: 7, scale: {6 * mean:G3}}}",
            $"weibull: {{shape: {random.LogUniform(0.7, 5):G2}, scale: {mean:G3}}}",
            $"discrete: {{values: [{Math.Ceiling(mean / 2)}, "
                + $"{Math.Ceiling(3 * mean)}], probabilities: [0.8, 0.2]}}",
            "mixture: {components: [{probability: 0.3, severity: {constant: "
                + $"{{value: {Math.Ceiling(mean)}}}}}}}, {{probability: 0.7, severity: "
                + $"{{exponential: {{mean: {mean:G3}}}}}}}]}}"
        );

    private string Count(double mean) =>
        random.Pick(
            $"poisson: {{mean: {mean:G3}}}",
            $"poisson: {{mean: {mean:G3}}}",
            $"negativeBinomial: {{mean: {mean:G3}, variance: "
                + $"{mean * random.LogUniform(1.5, 10):G3}}}",
            $"binomial: {{trials: {Math.Ceiling(2 * mean)}, probability: "
                + $"{random.Pick(0.1, 0.5, 0.95)}}}"
        );

    // Thousands of claims are gamma, whose sum is one draw.
    private string Line(int j, double mostClaims = 20_000)
    {
        double claims = random.LogUniform(0.3, mostClaims);
        double mean = random.LogUniform(2, 200);
        string size =
            claims > 300
                ? $"gamma: {{mean: {mean:G3}, cv: {random.LogUniform(0.2, 2):G2}}}"
                : Size(mean);
        string layer =
            claims < 300 && random.Next(3) == 0
                ? ", occurrenceLayer: {attachment: "
                    + $"{random.Pick(0, Math.Floor(mean / 3))}, limit: "
                    + $"{Math.Ceiling(2 * mean)}}}"
                : "";
        return $"name: u{j}, frequency: {{{Count(claims)}}}, severity: {{{size}}}{layer}";
    }

    private string Lines() =>
        $"collective: {{units: {List(random.Next(1, 5), j => $"{{{Line(j)}}}")}}}";

    // Each stop loss attaches, or is exhausted, near the quantile of its own line.
    private string Treaties()
    {
        string line = Line(0);
        TotalLoss gross = JobRunner
            .Run(
                $"levels: [{level}]\nanalytic: {{tolerance: 0.003}}\nmodel: "
                    + $"{{collective: {{units: [{{{line}}}]}}}}"
            )
            .Total;
        double deviation = gross.StandardDeviation.Value;
        double attachment = Math.Max(
            gross.Levels[0].ValueAtRisk.Value + (deviation * ((3 * random.NextDouble()) - 2.5)),
            0
        );
        string limit = random.Pick(
            "",
            $", limit: {deviation * random.LogUniform(0.5, 3):G3}",
            $", limit: {deviation * random.LogUniform(0.5, 3):G3}, share: 0.6"
        );
        string other = random.Pick(
            "",
            ", {name: other, frequency: {poisson: {mean: 2}}, severity: "
                + $"{{{Size(deviation * random.LogUniform(0.003, 0.3))}}}}}"
        );
        string view = line.Contains("occurrenceLayer", StringComparison.Ordinal)
            ? "layered"
            : random.Pick("layered", "net");
        return $"collective: {{view: {view}, units: [{{{line}, aggregateLayer: "
            + $"{{attachment: {attachment:G4}{limit}}}}}{other}]}}";
    }

    private string Contagion()
    {
        string kind = random.Pick("frequencyContagion", "severityContagion");
        string Unit(int j)
        {
            double claims = random.LogUniform(1, kind == "severityContagion" ? 30 : 3000);
            return $"{{name: u{j}, frequency: {{poisson: {{mean: {claims:G3}}}}}, severity: "
                + $"{{gamma: {{mean: {random.LogUniform(2, 200):G3}, cv: 1.2}}}}}}";
        }

        return $"collective: {{{kind}: {{variance: "
            + $"{random.LogUniform(0.01, 0.5):G2}, family: "
            + $"{random.Pick("gamma", "inverseGaussian")}}}, units: "
            + $"{List(random.Next(1, 4), Unit)}}}";
    }

    private string Credit()
    {
        string Obligor(int i) =>
            $"{{name: o{i}, exposure: {random.LogUniform(10, 500):G3}, rate: "
            + $"{random.LogUniform(0.05, 20):G2}, weights: "
            + $"{random.Pick("{}", "{f: 1}", "{f: 0.3, g: 0.5}", "{g: 0.8}")}, labels: "
            + $"{{desk: d{i % 3}}}}}";
        return $"creditRiskPlus: {{{random.Pick("", "lossUnit: 10, ")}groupBy: [desk], "
            + $"factors: [{{name: f, variance: {random.LogUniform(0.1, 2):G2}}}, {{name: g, "
            + $"variance: 0.4}}], units: {List(random.Next(3, 30), Obligor)}}}";
    }

    private string Shocks()
    {
        string Unit(int j) =>
            $"{{name: u{j}, count: {random.Pick(1, 1, 30)}, ownRate: "
            + $"{random.LogUniform(0.01, 2):G2}, severity: "
            + $"{{{Size(random.LogUniform(2, 50))}}}}}";
        string Shock(int e) =>
            $"{{name: s{e}, rate: {random.LogUniform(0.05, 5):G2}, triggers: "
            + $"{random.Pick("independent", "comonotonic")}, hits: {{u0: "
            + $"{random.LogUniform(0.05, 1):G2}, u1: {random.LogUniform(0.05, 1):G2}}}}}";
        return $"commonShock: {{units: {List(2, Unit)}, shocks: {List(random.Next(1, 4), Shock)}}}";
    }

    private string CoupledCounts()
    {
        string copula = random.Pick(
            "gaussian: {kendallTau: 0.5}",
            "gumbel: {theta: 2}",
            "frank: {theta: -5}",
            "clayton: {theta: 3}",
            "comonotonic: {}"
        );
        return $"collective: {{countCopula: {{{copula}}}, units: "
            + $"{List(2, j => $"{{{Line(j, mostClaims: 6)}}}")}}}";
    }

    private string DefaultTimes()
    {
        string Unit(int j) =>
            $"{{name: u{j}, defaultProbability: {random.LogUniform(0.02, 0.4):G2}, "
            + $"ownShape: 1, severity: {{{Size(random.LogUniform(5, 50))}}}}}";
        return $"multipleRiskFactor: {{units: {List(random.Next(2, 5), Unit)}, "
            + "factors: [{name: f, shape: 2, hitsAll: true, timing: "
            + $"{random.Pick("staggered", "simultaneous")}}}]}}";
    }
}

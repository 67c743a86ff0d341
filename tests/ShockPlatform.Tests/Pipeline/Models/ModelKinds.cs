namespace ShockPlatform.Tests.Pipeline.Models;

/// <summary>
/// One small model of every kind, each with the units a and b. A new kind joins the conformance
/// suite here.
/// </summary>
internal static class ModelKinds
{
    private const string Gamma = "severity: {gamma: {mean: 4, cv: 0.8}}";
    private const string Lumps =
        "severity: {discrete: {values: [2, 7], probabilities: [0.7, 0.3]}}";
    private const string Counts =
        $"units: [{{name: a, frequency: {{poisson: {{mean: 0.8}}}}, {Gamma}}}, {{name: "
        + $"b, frequency: {{poisson: {{mean: 0.5}}}}, {Lumps}}}]";
    private const string Shocks =
        $"units: [{{name: a, count: 3, ownRate: 0.1, {Gamma}}}, {{name: b, ownRate: 0.2, "
        + $"{Lumps}}}], shocks: [{{name: s, rate: 0.7, hits: {{a: 0.4, b: 0.6}}}}]";
    private const string Book =
        "factors: [{name: f, variance: 0.8}], units: [{name: a, exposure: 3, pd: 0.3, "
        + "weights: {f: 0.7}}, {name: b, exposure: 5, pd: 0.2, weights: {f: 1}}]";
    private const string Rates =
        $"units: [{{name: a, rate: 0.6, season: [1, 3], {Gamma}}}, {{name: b, rate: 0.4, "
        + $"{Lumps}}}], shared: {{rate: 0.5, keep: {{a: 0.8, b: 0.6}}}}";
    private const string Factors =
        "factors: [{name: f, shape: 2, hitsAll: true, timing: staggered}, {name: "
        + "g, shape: 1, hitsAll: true, timing: simultaneous}]";
    private const string Joint =
        "groups: [{name: g, rate: 0.1, weights: {f: 0.5}, outcomes: "
        + "[{probability: 1, losses: {a: 1, b: 2}}]}]";

    public static Dictionary<string, string> All { get; } =
        new()
        {
            ["collective"] = $"collective: {{{Counts}}}",
            ["contagion"] = $"collective: {{{Counts}, frequencyContagion: {{variance: 0.5}}}}",
            ["count copula"] =
                $"collective: {{{Counts}, countCopula: {{clayton: {{kendallTau: 0.4}}}}}}",
            ["common shock"] = $"commonShock: {{{Shocks}}}",
            ["first loss"] = $"commonShock: {{{Shocks}, firstLossOnly: true}}",
            ["credit"] = $"creditRiskPlus: {{{Book}}}",
            ["extended credit"] =
                $"creditRiskPlus: {{{Book}, {Joint}, severity: {{gamma: {{mean: 1, cv: 0.3}}}}}}",
            ["Bernoulli credit"] = $"creditRiskPlus: {{{Book}, defaults: bernoulli}}",
            ["threshold"] =
                "creditThreshold: {units: [{name: a, exposure: 3, pd: 0.3, assetCorrelation: 0.2}, {name: b, exposure: 5, pd: 0.2, assetCorrelation: 0.3}]}",
            ["t threshold"] =
                "creditThreshold: {degreesOfFreedom: 6, factors: [{name: f}, {name: g}], factorCorrelation: [[1, 0.5], [0.5, 1]], "
                + "units: [{name: a, exposure: 3, pd: 0.3, sector: f}, {name: b, exposure: 5, pd: 0.2, sector: g}]}",
            ["combined"] =
                "combined: {parts: [{name: a, loss: {gamma: {mean: 4, cv: 0.8}}}, {name: b, loss: {lognormal: {mean: 3, cv: 0.6}}}], copula: {frank: {kendallTau: 0.3}}}",
            ["reinsured"] =
                $"collective: {{{Counts}}}, reinsurance: [{{name: x, subject: b, share: 0.3}}]",
            ["year losses"] = $"yearLosses: {{years: 4000, rows: [{YearRows()}]}}",
            ["point process"] = $"pointProcess: {{{Rates}}}",
            ["coupled process"] =
                $"pointProcess: {{{Rates}, countCopula: {{frank: "
                + "{kendallTau: -0.3}}, periods: 2}",
            ["default times"] =
                $"multipleRiskFactor: {{{Factors}, units: [{{name: a, scale: 6, ownShape: "
                + $"1, {Gamma}}}, {{name: b, scale: 9, {Lumps}}}]}}",
            ["Pareto losses"] =
                $"multipleRiskFactor: {{reading: losses, {Factors}, units: [{{name: a, "
                + "scale: 30, ownShape: 9}, {name: b, scale: 40, ownShape: 8}]}",
        };

    public static string Job(string kind, string rest = "") =>
        $"levels: [0.95]\nmodel: {{{All[kind]}}}\n{rest}";

    private static string YearRows()
    {
        var random = new Random(1);
        return string.Join(
            ", ",
            Enumerable
                .Range(0, 3000)
                .Select(i =>
                    $"{{year: {random.Next(4000) + 1}, day: {random.Next(365) + 1}, event: e{i}, unit: {(i % 2 == 0 ? "a" : "b")}, loss: {1 + random.Next(9)}}}"
                )
        );
    }
}

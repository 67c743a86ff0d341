using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.Combined;

/// <summary>Jobs of combined models, and parts to make them of.</summary>
internal static class Companies
{
    public const string Dice =
        "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 1.5}}, "
        + "severity: {discrete: {values: [1, 4], probabilities: [0.7, 0.3]}}}, {name: b, frequency: {poisson: {mean: 0.3}}, severity: {constant: {value: 6}}}]}}";

    public const string Claims =
        "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 3}}, "
        + "severity: {gamma: {mean: 2, cv: 0.7}}}, {name: b, frequency: {poisson: {mean: 0.4}}, severity: {lognormal: {mean: 6, cv: 0.6}}}]}}";

    /// <summary>Its total has atoms, at the multiples of the limit, beside a density.</summary>
    public const string Capped =
        "model: {collective: {units: [{name: a, frequency: {poisson: {mean: 0.5}}, severity: {exponential: {mean: 30}}, "
        + "occurrenceLayer: {attachment: 0, limit: 4}}, {name: b, frequency: {poisson: {mean: 0.3}}, severity: {constant: {value: 2}}}]}}";

    public static string Normal(double mean, double deviation) =>
        $"loss: {{normal: {{mean: {mean}, standardDeviation: {deviation}}}}}";

    /// <summary>As the source of a part. The parts are named p0, p1 and so on.</summary>
    /// <param name="copula">Empty for independent parts.</param>
    public static string Of(string copula, params string[] parts)
    {
        string list = string.Join(", ", parts.Select((part, i) => $"{{name: p{i}, {part}}}"));
        string joined = copula.Length == 0 ? "" : $", copula: {{{copula}}}";
        return $"model: {{combined: {{parts: [{list}]{joined}}}}}";
    }

    public static string Job(string copula, params string[] parts) =>
        $"levels: [0.98]\n{Of(copula, parts)}\n";

    /// <summary>
    /// Holds the engines together, with contributions to VaR, and gives the analytic result.
    /// </summary>
    public static Result RunBoth(string job)
    {
        Result exact = JobRunner.Run($"{job}method: analytic");
        Result simulated = JobRunner.Run($"{job}method: simulation\nsimulation: {{trials: 40000}}");
        Results.AssertAddsUp(exact);
        Results.AssertAgree(exact, simulated, errors: 5);
        Agree(exact.Total.StandardDeviation, simulated.Total.StandardDeviation, "deviation");
        foreach (Contribution unit in exact.Units)
        {
            Agree(
                unit.Levels[0].ValueAtRiskContribution,
                simulated.Unit(unit.Name).Levels[0].ValueAtRiskContribution,
                $"VaR of {unit.Name}"
            );
        }

        return exact;
    }

    private static void Agree(Figure exact, Figure simulated, string what) =>
        Check.WithinChance(
            exact.Value,
            new Estimate(simulated.Value, simulated.Error + exact.Error),
            what
        );
}

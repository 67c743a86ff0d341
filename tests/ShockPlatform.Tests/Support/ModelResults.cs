using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Tests.Support;

/// <summary>Shorthand for reading and comparing results.</summary>
internal static class ModelResults
{
    public static Estimate Of(this Figure figure) => new(figure.Value, figure.Error);

    public static double Answer(this Result result, string name) => result.Answers[name].Value;

    public static Contribution Unit(this Result result, string name) =>
        result.Units.Single(unit => unit.Name == name);

    public static Contribution Shock(this Result result, string name) =>
        result.Groupings[0].Groups.Single(group => group.Name == name);

    /// <summary>
    /// Runs both engines, holds every total and contribution together, and gives the analytic
    /// result.
    /// </summary>
    public static Result RunBoth(this Sandbox sandbox, string job, int trials = 100_000)
    {
        Result exact = sandbox.Run(job, "--method", "analytic");
        Result simulated = sandbox.Run(job, "--method", "simulation", "--trials", $"{trials}");
        Agree(exact.Total.Mean, simulated.Total.Mean, "mean");
        Agree(exact.Total.StandardDeviation, simulated.Total.StandardDeviation, "deviation");
        foreach ((int i, RiskMeasures level) in exact.Total.Levels.Index())
        {
            Agree(level.ExpectedShortfall, simulated.Total.Levels[i].ExpectedShortfall, "ES");
            foreach (
                (IList<Contribution> own, IList<Contribution> other) in Tables(exact)
                    .Zip(Tables(simulated))
                    .Where(pair => pair.First.Count < 1000)
            )
            {
                Check.Close(
                    level.ExpectedShortfall.Value,
                    own.Sum(part => part.Levels[i].ExpectedShortfallContribution.Value),
                    1e-6,
                    "sum of ES contributions"
                );
                Check.Close(
                    level.ValueAtRisk.Value,
                    own.Sum(part => part.Levels[i].ValueAtRiskContribution.Value),
                    1e-8,
                    "sum of VaR contributions"
                );
                foreach (Contribution part in own.Take(10))
                {
                    Agree(
                        part.Levels[i].ExpectedShortfallContribution,
                        other
                            .Single(same => same.Name == part.Name)
                            .Levels[i]
                            .ExpectedShortfallContribution,
                        part.Name
                    );
                }
            }
        }

        return exact;

        void Agree(Figure truth, Figure estimate, string what) =>
            Check.WithinChance(
                truth.Value,
                new Estimate(estimate.Value, estimate.Error + truth.Error),
                $"{what} of\n{job}\n"
            );
    }

    /// <summary>
    /// Two ways to write one model give the same figures, within their stated errors.
    /// </summary>
    public static void AssertSame(Result expected, Result actual)
    {
        Same(expected.Total.Mean, actual.Total.Mean, "mean");
        Same(expected.Total.StandardDeviation, actual.Total.StandardDeviation, "deviation");
        Same(expected.Total.Skewness, actual.Total.Skewness, "skewness");
        foreach ((RiskMeasures a, RiskMeasures b) in expected.Total.Levels.Zip(actual.Total.Levels))
        {
            Same(a.ValueAtRisk, b.ValueAtRisk, "VaR");
            Same(a.ExpectedShortfall, b.ExpectedShortfall, "ES");
        }
    }

    public static void Same(Figure a, Figure b, string what) =>
        Check.Covers(a.Value, new Estimate(b.Value, a.Error + b.Error), what, referenceError: 1e-9);

    public static string[][] Export(
        this Sandbox sandbox,
        string job,
        string file,
        params string[] flags
    )
    {
        sandbox.Run(job, ["--out", sandbox.PathOf("out"), .. flags]);
        return [.. File.ReadLines(sandbox.PathOf($"out/{file}")).Select(line => line.Split(','))];
    }

    public static double Number(this string text) =>
        double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);

    private static IEnumerable<IList<Contribution>> Tables(Result result) =>
        [result.Units, .. result.Groupings.Select(grouping => grouping.Groups)];
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Tests.Support;

/// <summary>Checks on whole results.</summary>
internal static class Results
{
    public static Estimate Estimate(this Figure figure) => new(figure.Value, figure.Error);

    public static IEnumerable<Contribution> By(this Result result, string column) =>
        result.Groupings.Single(grouping => grouping.Column == column).Groups;

    public static void AssertAddsUp(Result result)
    {
        foreach (
            IEnumerable<Contribution> rows in result
                .Groupings.Select(grouping => grouping.Groups)
                .Append(result.Units)
        )
        {
            foreach ((int i, RiskMeasures level) in result.Total.Levels.Index())
            {
                Check.Close(
                    level.ValueAtRisk.Value,
                    rows.Sum(row => row.Levels[i].ValueAtRiskContribution.Value),
                    1e-8,
                    "sum of VaR contributions"
                );
                Check.Close(
                    level.ExpectedShortfall.Value,
                    rows.Sum(row => row.Levels[i].ExpectedShortfallContribution.Value),
                    1e-7,
                    "sum of ES contributions"
                );
            }
        }
    }

    /// <summary>
    /// The two differ by no more than their errors, the second's counted this many times.
    /// </summary>
    public static void AssertAgree(Result first, Result second, double errors)
    {
        void Compare(Figure a, Figure b, string what) =>
            Check.Close(
                a.Value,
                b.Value,
                1e-11,
                $"{what} (errors {a.Error:G2} and {b.Error:G2})",
                a.Error + (errors * b.Error)
            );

        Compare(first.Total.Mean, second.Total.Mean, "mean");
        foreach ((int i, RiskMeasures level) in first.Total.Levels.Index())
        {
            Compare(level.ValueAtRisk, second.Total.Levels[i].ValueAtRisk, $"VaR at {level.Level}");
            Compare(
                level.ExpectedShortfall,
                second.Total.Levels[i].ExpectedShortfall,
                $"ES at {level.Level}"
            );
            foreach ((Contribution a, Contribution b) in Rows(first).Zip(Rows(second)))
            {
                Compare(
                    a.Levels[i].ExpectedShortfallContribution,
                    b.Levels[i].ExpectedShortfallContribution,
                    $"ES of {a.Name} at {level.Level}"
                );
            }
        }
    }

    private static IEnumerable<Contribution> Rows(Result result) =>
        result
            .Groupings.Select(grouping => grouping.Groups)
            .Prepend(result.Units)
            .SelectMany(rows => rows.OrderBy(row => row.Name, StringComparer.Ordinal));
}

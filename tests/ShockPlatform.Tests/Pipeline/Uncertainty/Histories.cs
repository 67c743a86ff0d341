using System.Text;
using MathNet.Numerics.Distributions;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;
using static ShockPlatform.Tests.Pipeline.Fitting.Calibrations;

namespace ShockPlatform.Tests.Pipeline.Uncertainty;

/// <summary>Simulates data with MathNet's samplers, and runs jobs on them.</summary>
internal static class Histories
{
    public const int FirstYear = 2001;

    /// <param name="tables">The texts of the files 0.csv, 1.csv and so on.</param>
    public static JobRun Prepare(string yaml, params string[] tables) =>
        JobRun.Of(
            new JobIntake(new JobInput { Text = yaml }),
            table => new Artifact(
                ArtifactRole.Table,
                Encoding.UTF8.GetBytes(tables[table.File[0] - '0']),
                table.File
            ),
            Workers.One
        );

    public static Result Run(string yaml, params string[] tables) =>
        Prepare(yaml, tables).Compute(Workers.One).Result.Parse(Result.Parser);

    public static string Refused(string yaml, params string[] tables) =>
        Assert.Throws<BadInputException>(() => Run(yaml, tables)).Message;

    /// <summary>
    /// Poisson counts, and with a contagion the gamma factors of each year's count and claims.
    /// </summary>
    public static string Claims(
        Random random,
        int years,
        double count,
        Func<double> claim,
        double frequencyContagion = 0,
        double severityContagion = 0
    )
    {
        var rows = new List<string>();
        for (int year = FirstYear; year < FirstYear + years; year++)
        {
            double scale = Factor(random, severityContagion);
            int claims = Poisson.Sample(random, count * Factor(random, frequencyContagion));
            rows.AddRange(Enumerable.Range(0, claims).Select(_ => $"{year},{scale * claim()}"));
        }

        return Csv("year,loss", rows);
    }

    public static string Defaults(
        Random random,
        int years,
        int obligors,
        Func<double> probability
    ) =>
        Csv(
            "year,obligors,defaults",
            Enumerable
                .Range(FirstYear, years)
                .Select(year =>
                    $"{year},{obligors},{Binomial.Sample(random, Math.Min(probability(), 1), obligors)}"
                )
        );

    public static double Factor(Random random, double variance) =>
        variance > 0 ? Gamma.Sample(random, 1 / variance, 1 / variance) : 1;
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Released;

/// <summary>
/// A released job and seed keep their draws. The jobs reach every sampler, and their errors are
/// free to be corrected.
/// </summary>
public sealed class SeededValueTests : IDisposable
{
    // The order of a sum may change, and the copulas use the system's exp and log. One other draw
    // moves a figure by about 1e-4.
    private const double Rounding = 1e-11;

    private readonly Sandbox sandbox = new();

    public static TheoryData<string> Jobs =>
        [
            .. Directory
                .GetFiles(Release.PathOf("jobs"), "*.yaml")
                .Select(Path.GetFileNameWithoutExtension)
                .Order(),
        ];

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [MemberData(nameof(Jobs))]
    public void A_released_job_keeps_its_values(string name)
    {
        Result released = Result.Parser.ParseJson(
            File.ReadAllText(Release.PathOf("results", $"{name}.json"))
        );
        Result today = Sandbox.Parse<Result>(
            Sandbox.Shock(
                "run",
                Release.PathOf("jobs", $"{name}.yaml"),
                "--no-store",
                "--format",
                "json",
                "--out",
                sandbox.Root
            )
        );

        Assert.Equal(released.Simulation, today.Simulation);
        Dictionary<string, Figure> figures = RunFigures
            .In(today)
            .ToDictionary(figure => figure.Name, figure => figure.Figure);
        foreach ((string path, Figure before) in RunFigures.In(released))
        {
            double slack = IsAnalytic(path) ? before.Error + figures[path].Error : 0;
            Check.Close(before.Value, figures[path].Value, Rounding, path, slack);
        }

        foreach (string export in Directory.GetFiles(Release.PathOf("results"), $"{name}.*.csv"))
        {
            AssertSameRows(export, sandbox.PathOf(Path.GetFileName(export)[(name.Length + 1)..]));
        }
    }

    // These come from formulas or grids even in a simulation, so they may move within their errors.
    private static bool IsAnalytic(string path)
    {
        bool isShare =
            path.StartsWith("units", StringComparison.Ordinal)
            || path.StartsWith("groupings", StringComparison.Ordinal);
        return (isShare && path.EndsWith(".mean", StringComparison.Ordinal))
            || path.StartsWith("answers.purePremium", StringComparison.Ordinal);
    }

    private static void AssertSameRows(string released, string today)
    {
        string[] before = File.ReadAllText(released).Split(',', '\n');
        string[] after = File.ReadAllText(today).Split(',', '\n');
        Assert.Equal(before.Length, after.Length);
        foreach (
            (string first, string second) in before
                .Zip(after)
                .Where(cell => cell.First != cell.Second)
        )
        {
            Check.Close(
                double.Parse(first, provider: null),
                double.Parse(second, provider: null),
                Rounding,
                released
            );
        }
    }
}

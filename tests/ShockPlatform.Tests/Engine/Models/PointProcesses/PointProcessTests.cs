using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.PointProcesses;

public sealed class PointProcessTests : IDisposable
{
    private const string Units =
        "units: [{name: a, rate: 1, season: [4, 0, 1, 2]}, {name: b, rate: "
        + "2, severity: {exponential: {mean: 3}}}]";
    private const string MethodOne =
        "shared: {rate: 3, keep: {a: 0.9, b: 0.6}, timeCopula: {clayton: {theta: 5}}}";
    private const string MethodTwo = "countCopula: {frank: {theta: -10}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    private static string Job(string model, string queries = "") =>
        "horizon: 2\nlevels: [0.9, 0.99]\nmodel: {pointProcess: { "
        + $"{model} }} }}\nqueries: {{ {queries} }}";

    private static string Windows(
        double aFrom,
        double aTo,
        double bFrom,
        double bTo,
        string second = "b"
    ) =>
        $"r: {{windowCorrelation: {{windows: [{{unit: a, from: {aFrom}, to: {aTo}}}, "
        + $"{{unit: {second}, from: {bFrom}, to: {bTo}}}] }} }}";

    [Theory]
    [InlineData(MethodOne)]
    [InlineData(MethodTwo)]
    [InlineData(MethodTwo + ", periods: 5")]
    [InlineData(MethodOne + ", " + MethodTwo + ", periods: 4")]
    public void Simulated_paths_confirm_the_window_correlation_and_the_engines_agree(
        string dependence
    )
    {
        const int Paths = 20_000;
        Result exact = sandbox.RunBoth(
            Job($"{Units}, {dependence}", Windows(0.1, 1.3, 0, 0.9)),
            40_000
        );
        string[][] rows = sandbox.Export(
            Job($"{Units}, {dependence}, exportPaths: {Paths}"),
            "events.csv"
        )[1..];
        double[] a = Counts("a", 0.1, 1.3);
        double[] b = Counts("b", 0, 0.9);
        Check.WithinChance(
            exact.Answer("r"),
            new Estimate(
                MathNet.Numerics.Statistics.Correlation.Pearson(a, b),
                1.1 / Math.Sqrt(Paths)
            )
        );
        Assert.Equal(0, Counts("a", 0.5, 1).Sum());
        Check.WithinChance(
            exact.Total.Mean.Value,
            new Estimate(
                rows.Sum(row => row[3].Number()) / Paths,
                exact.Total.StandardDeviation.Value / Math.Sqrt(Paths)
            )
        );

        double[] Counts(string unit, double from, double to)
        {
            var counts = new double[Paths];
            Array.ForEach(rows, row =>
                counts[(int)row[0].Number() - 1] +=
                    row[2] == unit && row[1].Number() > from && row[1].Number() <= to ? 1 : 0
            );
            return counts;
        }
    }

    [Fact]
    public void Window_correlations_have_their_closed_forms()
    {
        const string Plain = "units: [{name: a, rate: 0.5}, {name: b, rate: 0.5}]";
        double least = 1 - (2 / Math.E) - 1;
        Check.Close(
            0.5,
            Correlation(
                "units: [{name: a}, {name: b}], shared: {rate: 3, timeCopula: {comonotonic: {}}}",
                Windows(0, 1, 0.5, 1.5)
            ),
            1e-12
        );
        Check.Close(
            least * Math.Sqrt(0.5 * 0.25),
            Correlation(
                $"{Plain}, countCopula: {{countermonotonic: {{}} }}",
                Windows(0, 1, 1.5, 2)
            ),
            1e-12
        );
        Check.Close(
            -0.5,
            Correlation(
                $"{Plain}, countCopula: {{countermonotonic: {{}} }}, periods: 2",
                Windows(0, 1, 0, 1)
            ),
            1e-12
        );
        Assert.Equal(
            0,
            Correlation(
                $"{Plain}, countCopula: {{countermonotonic: {{}} }}, periods: 2",
                Windows(0, 1, 1, 2)
            )
        );
        Check.Close(0.5, Correlation(Plain, Windows(0, 1, 0.5, 1.5, "a")), 1e-12);

        double Correlation(string model, string query) =>
            sandbox.Run(Job(model, query)).Answer("r");
    }

    [Fact]
    public void Ruin_matches_the_ballot_theorem_and_the_totals_tail()
    {
        // With no capital, survival has the probability E[max(c T - S, 0)] / (c T) (Takacs). Here S
        // is Poisson with mean 2, and c T = 3.
        Result result = sandbox.Run(
            Job(
                "units: [{name: a, rate: 1}, {name: b, rate: 2}]",
                """
                bare: {ruinProbability: {capital: 0, premiumRate: 1.5, units: [a]}}, unpaid: {ruinProbability: {capital: 8, premiumRate: 0}}, tail: {exceedance: {above: 8}}
                """
            ),
            "--trials",
            "200000"
        );
        Check.WithinChance(1 - (Math.Exp(-2) * (3 + 4 + 2) / 3), result.Answers["bare"].Of());
        Check.WithinChance(result.Answer("tail"), result.Answers["unpaid"].Of());
    }

    [Fact]
    public void Events_are_dated_and_names_stay_text()
    {
        string[][] rows = sandbox.Export(
            Job(
                "units: [{name: '=a', rate: 50, season: [0, 1]}], "
                    + "exportPaths: 2, startDate: 2031-03-01"
            ),
            "events.csv"
        );
        Assert.Equal(["path", "time", "date", "unit", "loss", "sharedEvent"], rows[0]);
        Assert.All(rows[1..], row =>
            Assert.True(
                row[3] == "'=a"
                    && string.CompareOrdinal(row[2], "2032-03-01") >= 0
                    && string.CompareOrdinal(row[2], "2033-03-01") < 0
            )
        );
    }

    [Theory]
    [InlineData("units: [{name: a}]", "", "rate: is missing")]
    [InlineData("units: [{name: a, rate: 1, season: [0, 0]}]", "", "season: is 0 throughout")]
    [InlineData(Units + ", periods: 3", "", "only applies with a countCopula")]
    [InlineData(Units + ", shared: {rate: 1, keep: {c: 1}}", "", "'c' is not one of the units")]
    [InlineData(Units + ", exportPaths: 1, startDate: soon", "", "is not a date")]
    [InlineData(Units + ", exportPaths: 9000000", "", "past the limit")]
    [InlineData(
        Units,
        "r: {windowCorrelation: {windows: [{unit: a, from: 0.5, to: "
            + "1}, {unit: b, from: 0, to: 1}]}}",
        "can hold no event"
    )]
    [InlineData(
        Units,
        "r: {windowCorrelation: {windows: [{unit: a, from: 0, to: 3}, {unit: b, from: 0, to: 1}]}}",
        "to: 3 is not allowed"
    )]
    public void A_bad_process_is_refused(string model, string queries, string fault) =>
        Assert.Contains(fault, sandbox.Refusal(Job(model, queries)));
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CommonShock;

public sealed class EventTableTests : IDisposable
{
    private const string Header = "EVENTID,RATE,PERSPVALUE,STDDEVI,STDDEVC,EXPVALUE\n";
    private const string Melt =
        "EventId,SummaryId,SampleType,EventRate,ChanceOfLoss,MeanLoss,SDLoss,MaxLoss\n1,1,1,nan,0,90,0,400\n1,1,2,nan,1,100,30,400\n2,1,1,nan,0,40,0,90\n2,1,2,nan,1,50,10,90\n";
    private const string OneTable = "{unit: wind, events: {file: a.csv}}";
    private const string TwoTables = OneTable + ", {unit: flood, events: {file: b.csv}}";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    private static string Job(string tables = OneTable, string more = "", string queries = "") =>
        $"levels: [0.9, 0.99]\nqueries: {{ {queries} }}\nmodel:\n  "
        + $"commonShock:\n    eventTables: [{tables}]\n    {more}";

    [Theory]
    [MemberData(nameof(Check.Seeds), 160, MemberType = typeof(Check))]
    public void Panels_keep_a_beta_laws_mean_variance_and_tail(int seed)
    {
        var random = new Random(seed);
        double share = random.Pick(
            random.LogUniform(1e-9, 0.5),
            random.NextDouble(),
            1 - random.LogUniform(1e-9, 0.5)
        );
        var row = new EventRow(0, 0, 1000 * share, 0, 1000);
        row = row with
        {
            Deviation =
                row.MostDeviation
                * random.Pick(
                    random.LogUniform(1e-6, 1),
                    random.NextDouble(),
                    1 - random.LogUniform(1e-9, 0.5)
                ),
        };
        double shift = random.Pick(0, 0, random.LogUniform(1, 1e4));
        var mixture = new EventMixture(
            new EventSet([2], [0, 2], [row, new(1, 1, shift, 0, shift)], 0),
            [0],
            new EventKind(IsDiscrete: false, Pool: null),
            betaLoss: 2 * (shift + row.Mean),
            default
        );
        var survival = new double[4000];
        double step = (1000 + shift) / 3990;
        mixture.Discretise(step, survival);
        Check.Close(shift + row.Mean, step * CompensatedSum.Of(survival), 1e-10, $"mean of {row}");

        // The reference's upper tail is noise once 1 - x rounds away the digits of x.
        foreach (
            double loss in new[] { row.Mean / 2, row.Mean + row.Deviation }.Where(loss =>
                loss > 1e-4
                && loss > 1e-5 * shift
                && loss < 999.9
                && row.Deviation > 1e-4 * (shift + row.Mean)
            )
        )
        {
            Check.Close(
                2 * new EventBeta(row).Survival(loss),
                mixture.RateAbove(shift + loss),
                2e-6,
                $"tail at {loss} of {row}",
                1e-8
            );
        }
    }

    [Theory]
    [InlineData(Header + "7,0.1,500,100,50,4000\n8,0,900,0,0,900\n9,0.5,30,0,0,70\n")]
    [InlineData("id;rate;mean;sdevi;sdevc;exp\n7;0,1;500;100;50;4000\n9;0,5;30;0;0;70\n")]
    public void The_usual_layouts_need_no_mapping(string table)
    {
        sandbox.Write("a.csv", table);
        Result result = sandbox.RunBoth(Job());
        Check.Close(65, result.Total.Mean.Value, 1e-12);
        Check.Close(
            Math.Sqrt((0.1 * ((500 * 500) + (150 * 150))) + (0.5 * 900)),
            result.Total.StandardDeviation.Value,
            1e-12
        );
        Check.Close(50, result.Shock("event 7").Mean.Value, 1e-12);
    }

    // Each event is then a line of its own. The smallest lies within the first step of the grid,
    // and the largest reaches past the quantile.
    [Fact]
    public void Uncertain_events_contribute_as_lines_of_beta_claims_do()
    {
        // A beta law with the shapes 1 and 2 has the mean 1 / 3 and the variance 1 / 18.
        double[] exposures = [0.03, 3, 90, 3000];
        double[] rates = [2, 3, 1, 0.004];
        sandbox.Write(
            "events.csv",
            "EventID,Rate,Loss,StdDev,Exposure\n"
                + string.Concat(
                    exposures.Select(
                        (most, e) => $"{e},{rates[e]},{most / 3},{most / Math.Sqrt(18)},{most}\n"
                    )
                )
        );
        IEnumerable<string> lines = exposures.Select(
            (most, e) =>
                $"{{name: event {e}, frequency: {{poisson: {{mean: {rates[e]}}}}}, "
                + $"severity: {{beta: {{a: 1, b: 2, scale: {most}}}}}}}"
        );

        Result table = sandbox.Run(
            "model: {commonShock: {eventTables: [{unit: wind, events: {file: events.csv}}]}}"
        );
        Result apart = sandbox.Run(
            $"model: {{collective: {{units: [{string.Join(", ", lines)}]}}}}"
        );

        foreach (Contribution line in apart.Units)
        {
            Contribution own = table.Groupings[0].Groups.Single(group => group.Name == line.Name);
            foreach (var (truth, found) in line.Levels.Zip(own.Levels))
            {
                AssertAgree(truth.ValueAtRiskContribution, found.ValueAtRiskContribution);
                AssertAgree(
                    truth.ExpectedShortfallContribution,
                    found.ExpectedShortfallContribution
                );
            }
        }

        static void AssertAgree(Figure truth, Figure found) =>
            Assert.Equal(truth.Value, found.Value, truth.Error + found.Error);
    }

    [Fact]
    public void A_uniform_loss_has_its_closed_form_occurrence_curve()
    {
        sandbox.Write("a.csv", $"{Header}1,0.5,50,{100 / Math.Sqrt(12)},0,100\n");
        string job = Job(more: "returnPeriods: [100, 10, 2]");
        Result result = sandbox.Run(job.Replace("levels", "horizon: 3\nlevels"));
        double loss = 100 * (1 + (Math.Log(0.9) / 0.5));
        Check.Covers(loss, result.Answers["oep@10"].Of());
        Check.Covers(loss + (10 * (100 - loss - (200 * 0.1))), result.Answers["oepTvar@10"].Of());
        Assert.Equal(0, result.Answer("oep@2"));
        Check.Covers(2 * (100 - (200 * (1 - Math.Exp(-0.5)))), result.Answers["oepTvar@2"].Of());
        ModelResults.Same(
            sandbox.Run(job).Total.Levels[1].ExpectedShortfall,
            result.Answers["aepTvar@100"],
            "a year's aggregate"
        );
        string[][] rows = sandbox.Export(job, "ept.csv");
        Assert.Equal("SummaryId,EPCalc,EPType,ReturnPeriod,Loss", string.Join(',', rows[0]));
        Assert.Equal(1 + (4 * 3), rows.Length);
        Check.Close(loss, rows.Single(row => row is ["1", "2", "1", "10", _])[4].Number(), 1e-7);
    }

    [Fact]
    public void An_impossible_deviation_keeps_the_mean_and_names_the_event()
    {
        sandbox.Write(
            "a.csv",
            Header + "storm4,0.1,100,300,500,4000\n5,0.2,50,5,0,50\n6,0.3,10,5,0,100\n"
        );
        Result result = sandbox.RunBoth(Job());
        Check.Close(23, result.Total.Mean.Value, 1e-12);
        Assert.Contains(result.Warnings, warning => warning.Contains("event storm4, event 5."));
    }

    [Theory]
    [InlineData(3, 0, "")]
    [InlineData(3, 4, "")]
    [InlineData(2, 4, "severityCopula: {gaussian: {kendallTau: 0.7}}")]
    [InlineData(300, 0, "")]
    public void Tables_join_on_their_event_ids(int events, double deviation, string copula)
    {
        WriteTwo(events, deviation);
        Result result = sandbox.RunBoth(
            Job(
                TwoTables,
                copula,
                "cov: {covariance: {between: [wind, flood]}}, both: "
                    + "{fatalRate: {units: [wind, flood]}}"
            ),
            40_000
        );
        Check.Close(0.6, result.Answer("both"), 1e-12);
        double independent = Enumerable.Range(1, events).Sum(e => 0.6 / events * (20 + e) * 10);
        Assert.InRange(
            result.Answer("cov") - independent,
            copula.Length == 0 ? -1e-8 : 0.6 * 0.7 * 15 * 4,
            copula.Length == 0 ? 1e-8 : 0.6 * 15 * 4
        );
    }

    [Fact]
    public void Many_shared_uncertain_events_are_simulated_with_their_curves()
    {
        WriteTwo(150, 4);
        Result result = sandbox.Run(Job(TwoTables, "returnPeriods: [10]"), "--trials", "50000");
        Assert.Contains(result.Warnings, warning =>
            warning.Contains("secondary uncertainty in several tables")
        );
        Check.WithinChance(result.Units.Sum(unit => unit.Mean.Value), result.Total.Mean.Of());
        Check.WithinChance(result.Answer("aep@10"), result.Total.Levels[0].ValueAtRisk.Of());
        Assert.InRange(result.Answer("oep@10"), 120, result.Answer("aep@10"));
    }

    [Fact]
    public void A_copula_couples_the_secondary_uncertainty_of_long_tables()
    {
        sandbox.Write(
            "a.csv",
            Header + string.Concat(Enumerable.Range(0, 50).Select(e => $"{e},0.01,10,20,0,100\n"))
        );
        Result result = sandbox.Run(
            Job(TwoTables.Replace("b.csv", "a.csv"), "severityCopula: {comonotonic: {}}"),
            "--trials",
            "40000"
        );
        Check.WithinChance(Math.Sqrt(0.5 * 4 * (100 + 400)), result.Total.StandardDeviation.Of());
    }

    [Fact]
    public void The_exported_periods_are_the_simulated_trials()
    {
        sandbox.Write("a.csv", Header + "=1+1,0.4,100,30,0,400\n2,0.3,50,0,0,50\n");
        string job = Job(more: "exportPeriods: 2000");
        string[] flags = ["--method", "simulation", "--trials", "2000"];
        string[][] rows = sandbox.Export(job, "plt.csv", flags)[1..];
        Check.Close(
            sandbox.Run(job, flags).Total.Mean.Value,
            rows.Sum(row => row[1].Number() * row[10].Number()),
            1e-12
        );
        Assert.Equal(["'=1+1", "2"], rows.Select(row => row[2]).Distinct().Order());
    }

    [Theory]
    [InlineData("rate: 0.001", 0.15)]
    [InlineData("rate: 0.001, sampleType: 1", 0.13)]
    [InlineData("rates: {file: b.csv}", 20)]
    public void A_moment_table_takes_one_sample_type_and_its_rates_apart(string keys, double mean)
    {
        sandbox.Write("a.csv", Melt);
        sandbox.Write("b.csv", "EventId,Rate\n2,0.2\n1,0.1\n3,0.5\n");
        Check.Close(
            mean,
            sandbox.Run(Job($"{{unit: wind, events: {{file: a.csv}}, {keys}}}")).Total.Mean.Value,
            1e-12
        );
    }

    [Theory]
    [InlineData(Melt, "", "a.csv:3: EventRate: holds no rate")]
    [InlineData(Melt, ", rate: 0.1, sampleType: 3", "sample types: 1, 2")]
    [InlineData(Melt + "2,2,2,nan,1,50,10,90\n", ", rate: 0.1", "summaries: 1, 2")]
    [InlineData(
        "EventID,Rate,Loss\n1,0.1,5\n1,0.1,6\n",
        "",
        "a.csv:3: EventID: '1' is repeated from line 2"
    )]
    [InlineData("EventID,Rate,Loss\n1,-0.1,5\n", "", "a.csv:2: Rate: -0.1 is not allowed")]
    [InlineData("EventID,Rate,Loss\n1,0.1,5\nTotal,0.1,5\n", "", "line of totals")]
    [InlineData(
        "EventID,Rate,Loss,STDDEVI\n1,0.1,5,2\n",
        "",
        "a beta law needs the greatest possible loss"
    )]
    [InlineData("EventID,Rate,Loss\n", "", "no events to read")]
    [InlineData(
        "EventID,Rate,Loss\n1,0.1,5\n",
        "}, {unit: b, events: {file: b.csv}",
        "b.csv:2: rate: is 0.2, but a.csv gives the event '1' the rate 0.1"
    )]
    public void A_bad_table_is_refused(string table, string keys, string fault)
    {
        sandbox.Write("a.csv", table);
        sandbox.Write("b.csv", "EventID,Rate,Loss\n1,0.2,5\n");
        Assert.Contains(
            fault,
            sandbox.Refusal(Job($"{{unit: wind, events: {{file: a.csv}}{keys}}}"))
        );
    }

    private void WriteTwo(int events, double deviation)
    {
        sandbox.Write(
            "a.csv",
            Header
                + string.Concat(
                    Enumerable
                        .Range(0, events + 1)
                        .Select(e => $"{e},{0.6 / events},{20 + e},10,5,900\n")
                )
        );
        sandbox.Write(
            "b.csv",
            Header
                + string.Concat(
                    Enumerable
                        .Range(1, events + 1)
                        .Reverse()
                        .Select(e => $"{e},{0.6 / events},10,{deviation},0,40\n")
                )
        );
    }
}

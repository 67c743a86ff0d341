using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Models;

public sealed class YearLossTests : IDisposable
{
    private const string OasisHeader =
        "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleId,Loss,ImpactedExposure\n";

    // The totals of ten years are 60, 30, 30, 5 and six times 0.
    private const string Small = """
        Year,Day,Event,Region,Loss
        7,200,b,coast,25
        2,10,a,coast,30
        7,31,c,coast,20
        9,5,a,inland,30
        7,200,b,inland,15
        4,77,d,inland,5
        """;

    private readonly Sandbox sandbox = new();

    public static TheoryData<int> Seeds => Check.Seeds(4);

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void A_small_table_gives_the_figures_that_follow_by_hand()
    {
        Result result = Run(Small, "years: 10, returnPeriods: [5]", "levels: [0.8]");

        Assert.Equal(10, result.Analytic.Years);
        Check.Close(12.5, result.Total.Mean.Value, 1e-14);
        Check.Close(Math.Sqrt(542.5 - (12.5 * 12.5)), result.Total.StandardDeviation.Value, 1e-14);
        Check.Close(result.Total.StandardDeviation.Value / 3, result.Total.Mean.Error, 1e-12);
        Assert.Equal(30, result.Total.Levels[0].ValueAtRisk.Value);
        Check.Close(45, result.Total.Levels[0].ExpectedShortfall.Value, 1e-14);

        // The two years at VaR share its place in the tail.
        LevelContribution coast = result.Units.Single(unit => unit.Name == "coast").Levels[0];
        Check.Close(15, coast.ValueAtRiskContribution.Value, 1e-14);
        Check.Close(30, coast.ExpectedShortfallContribution.Value, 1e-14);
        Assert.Equal(30, result.Answers["oep@5"].Value);
        Check.Close(35, result.Answers["oepTvar@5"].Value, 1e-14);
        Check.Close(45, result.Answers["aepTvar@5"].Value, 1e-14);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Neither_the_order_of_the_rows_nor_the_threads_change_a_bit(int seed)
    {
        string[] rows = RandomRows(seed, years: 5000);
        string table = $"year,event,unit,loss\n{string.Join('\n', rows)}";
        Result first = Run(table, "years: 5000, returnPeriods: [50]", flags: ["--threads", "1"]);
        new Random(seed).Shuffle(rows);
        table = $"year,event,unit,loss\n{string.Join('\n', rows)}";
        Result second = Run(table, "years: 5000, returnPeriods: [50]", flags: ["--threads", "3"]);

        Assert.Equal(first.ResultDigest, second.ResultDigest);
        Results.AssertAddsUp(first);
    }

    [Fact]
    public void A_table_that_is_sorted_by_its_losses_has_its_exact_tail()
    {
        const int Years = 50_000;
        IEnumerable<string> rows = Enumerable.Range(1, Years).Select(year => $"{year},{year}");
        Result result = Run(
            $"year,loss\n{string.Join('\n', rows)}",
            $"years: {Years}",
            "levels: [0.99]"
        );

        Assert.Equal(49_500, result.Total.Levels[0].ValueAtRisk.Value);
        Check.Close(49_750.5, result.Total.Levels[0].ExpectedShortfall.Value, 1e-12);
    }

    [Fact]
    public void Simulating_the_years_agrees_with_listing_them()
    {
        string table = $"year,event,unit,loss\n{string.Join('\n', RandomRows(1, years: 5000))}";
        Result result = Run(
            table,
            "years: 5000",
            "levels: [0.9]\nmethod: both\nsimulation: {trials: 100000}"
        );

        Assert.True(result.CrossCheck.Agrees);
        Assert.Contains(result.CrossCheck.Comparisons, one =>
            one.Figure.StartsWith("units", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void A_longer_horizon_adds_independent_years()
    {
        Result result = Run(
            Small,
            "years: 10, returnPeriods: [5]",
            "horizon: 3\nlevels: [0.9]\nsimulation: {trials: 50000}"
        );

        Check.WithinChance(37.5, result.Total.Mean.Estimate());
        Check.WithinChance(Math.Sqrt(3 * 386.25), result.Total.StandardDeviation.Estimate());
        Check.Close(45, result.Answers["aepTvar@5"].Value, 1e-14);
    }

    [Fact]
    public void Rows_written_in_the_job_are_read_as_a_file_is()
    {
        IEnumerable<string> rows = Small
            .Split('\n')[1..]
            .Select(row => row.Split(','))
            .Select(cell =>
                $"{{year: {cell[0]}, day: {cell[1]}, event: {cell[2]}, unit: {cell[3]}, loss: {cell[4]}}}"
            );
        Result written = sandbox.Run(
            $"model: {{yearLosses: {{years: 10, returnPeriods: [5], rows: [{string.Join(", ", rows)}]}}}}"
        );

        Assert.Equal(
            Run(Small, "years: 10, returnPeriods: [5]").ResultDigest,
            written.ResultDigest
        );
    }

    // The capital of 10 and the year's premium of 100 pay for the loss of 60 only late in the year.
    [Theory]
    [InlineData("day", "30", "330")]
    [InlineData("date", "2031-01-30", "2031-11-26")]
    [InlineData("month,day", "1,30", "11,26")]
    public void Events_happen_on_their_dates(string header, string early, string late)
    {
        const string Ruin =
            "simulation: {trials: 2000}\nqueries: {ruin: {ruinProbability: {capital: 10, premiumRate: 100}}}";

        Assert.Equal(
            1,
            Run($"year,{header},loss\n1,{early},60\n2,{early},60", "years: 2", Ruin)
                .Answers["ruin"]
                .Value
        );
        Assert.Equal(
            0,
            Run($"year,{header},loss\n1,{late},60\n2,{late},60", "years: 2", Ruin)
                .Answers["ruin"]
                .Value
        );
    }

    [Fact]
    public void Each_period_and_positive_sample_of_an_Oasis_table_is_a_year()
    {
        const string Rows = """
            1,0.250000,5,1,1,1,0,0,1,-1,999,0
            1,0.250000,5,1,1,1,0,0,1,1,8,0
            1,0.250000,5,1,1,1,0,0,2,1,16,0
            1,0.250000,5,1,1,1,0,0,1,2,40,0
            3,0.250000,6,3,1,1,0,0,10,2,16,0
            """;
        Result result = Run(OasisHeader + Rows, "", "levels: [0.75]");

        Assert.Equal(8, result.Analytic.Years);
        Assert.Equal(10, result.Total.Mean.Value);
        Assert.Equal(32, result.Total.Levels[0].ExpectedShortfall.Value);
        Assert.Equal(
            ["1", "10", "2"],
            result.Units.Select(unit => unit.Name).Order(StringComparer.Ordinal)
        );
        Assert.Equal(1, result.Tables[0].RowsDropped.Single().Count);

        Result picked = Run(OasisHeader + Rows, "", table: ", where: {SampleId: 2}");
        Assert.Equal((4, 14), (picked.Analytic.Years, picked.Total.Mean.Value));
    }

    [Theory]
    [InlineData(
        "Period,PeriodWeight,EventId,Year,Month,Day,Hour,Minute,SummaryId,SampleType,ChanceOfLoss,MeanLoss,SDLoss,MaxLoss\n2,0.25,1,2,1,1,0,0,1,1,0,9,0,50\n2,0.25,1,2,1,1,0,0,1,2,1,12,3,50",
        ""
    )]
    [InlineData(
        "type,summary_id,period_no,event_id,mean,standard_deviation,exposure_value,occ_year,occ_month,occ_day\n1,1,2,1,9,0,50,2,1,1\n2,1,2,1,12,3,50,2,1,1",
        "years: 4"
    )]
    public void A_table_of_means_is_read_once_and_says_what_it_leaves_out(string table, string keys)
    {
        Result result = Run(table, keys);

        Assert.Equal(3, result.Total.Mean.Value);
        Assert.Contains(result.WarningDetails, warning => warning.Code == "leftOut");
        Assert.DoesNotContain(result.WarningDetails, warning => warning.Code == "unusedColumn");
    }

    [Fact]
    public void Our_own_period_loss_table_reads_back()
    {
        sandbox.Write("events.csv", "id,rate,mean,sdev,exposure\n1,0.9,10,4,100\n2,0.2,50,20,300");
        Result simulated = sandbox.Run(
            """
            levels: [0.9]
            method: simulation
            simulation: {trials: 3000}
            model:
              commonShock:
                exportPeriods: 3000
                eventTables: [{unit: a, events: {file: events.csv}}, {unit: b, events: {file: events.csv}}]
                returnPeriods: [10]
            """,
            "--out",
            sandbox.PathOf("out")
        );
        Result read = Run(
            File.ReadAllText(sandbox.PathOf("out/plt.csv")),
            "returnPeriods: [10]",
            "levels: [0.9]"
        );

        Check.Close(simulated.Total.Mean.Value, read.Total.Mean.Value, 1e-12);
        Check.Close(
            simulated.Total.Levels[0].ExpectedShortfall.Value,
            read.Total.Levels[0].ExpectedShortfall.Value,
            1e-12
        );

        // An event that occurs twice in a period is not one event of twice the size.
        Check.Covers(
            simulated.Answers["oepTvar@10"].Value,
            read.Answers["oepTvar@10"].Estimate(),
            errors: 3
        );
        Assert.True(read.Warns("further occurrences"));
    }

    [Theory]
    [InlineData(
        "year,loss\n1,5\n12,5",
        "years: 10",
        "table.csv:3: year: 12 is beyond the last year, 10. Raise model.yearLosses.years"
    )]
    [InlineData(
        "year,loss\n0,5",
        "years: 10",
        "table.csv:2: year: 0 is before the first year, 1. Set model.yearLosses.firstYear"
    )]
    [InlineData(
        "year,loss\n1.5,5",
        "years: 10",
        "table.csv:2: year: 1.5 is not allowed. Give a whole number."
    )]
    [InlineData(
        "year,loss\n1,5",
        "",
        "model.yearLosses.years: is missing, and the table does not state it."
    )]
    [InlineData("year,loss\n1,-5", "years: 10", "table.csv:2: loss: -5 is not allowed.")]
    [InlineData("year,day,loss\n1,400,5", "years: 10", "table.csv:2: day: 400 is not allowed.")]
    [InlineData("year,event,loss\n1,,5", "years: 10", "table.csv:2: event: is empty.")]
    [InlineData(
        "year,unit,loss\n1,a,5\n1,total,5",
        "years: 10",
        "table.csv:3: unit: is empty, or marks a total."
    )]
    [InlineData(
        "year,weight,loss\n1,0.1,5\n2,0.2,5",
        "",
        "table.csv:3: weight: 0.2 differs from the first row's 0.1"
    )]
    [InlineData(
        "year,weight,loss\n1,0.1,5",
        "years: 20",
        "years: 20 does not fit the table's weight 0.1"
    )]
    [InlineData("year,weight,loss\n1,0.000033,5", "", "the weight 0.000033 is too rounded")]
    [InlineData(
        "period,quantile,loss\n1,0.5,5\n1,0.9,7",
        "years: 10",
        "table.csv:1: quantile: cannot be passed over."
    )]
    [InlineData("year,loss\n", "years: 10", "has a header but no losses")]
    public void A_bad_table_is_refused_with_its_line_and_mend(
        string table,
        string keys,
        string fault
    ) =>
        Assert.Contains(
            fault,
            sandbox.Refusal(JobOn(table, keys, "", "")),
            StringComparison.Ordinal
        );

    private static string[] RandomRows(int seed, int years)
    {
        var random = new Random(seed);
        return
        [
            .. from id in Enumerable.Range(0, years)
            let year = random.Next(1, years + 1)
            from unit in "abc".Where(_ => random.Next(2) == 0)
            select string.Create(
                CultureInfo.InvariantCulture,
                $"{year},{id},{unit},{random.LogUniform(1, 1000):0.00}"
            ),
        ];
    }

    private string JobOn(string text, string keys, string rest, string table)
    {
        sandbox.Write("table.csv", text);
        return $"model: {{yearLosses: {{losses: {{file: table.csv{table}}}, {keys}}}}}\n{rest}";
    }

    private Result Run(
        string text,
        string keys,
        string rest = "",
        string table = "",
        params string[] flags
    ) => sandbox.Run(JobOn(text, keys, rest, table), flags);
}

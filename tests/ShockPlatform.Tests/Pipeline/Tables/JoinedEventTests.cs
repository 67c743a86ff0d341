using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Tables;

public sealed class JoinedEventTests : IDisposable
{
    private const string Header = "EventID,Rate,Loss,STDDEVI,STDDEVC,EXPVALUE\n";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Ids_join_however_a_number_is_written()
    {
        Result result = Run(
            "EventID,Rate,Loss\n101,0.1,5\n7,0.2,1\n",
            "EventID,Loss\n000101.0,3\n"
        );
        Assert.Equal(Math.Sqrt((0.1 * 64) + 0.2), result.Total.StandardDeviation.Value, 1e-12);
        Assert.Equal([1L, 1L], result.Tables.Select(table => table.SharedEvents));
        Assert.Empty(result.Warnings);
    }

    [Fact]
    public void Tables_that_share_no_id_but_look_alike_are_warned_of() =>
        Assert.True(
            Run("EventID,Rate,Loss\nWS-1,0.1,5\n", "EventID,Rate,Loss\n1,0.1,3\n")
                .Warns("share no event id")
        );

    // The deviation is 30 + 50 + sqrt(30^2 + 40^2) = 130.
    [Fact]
    public void Shared_deviations_give_the_law_of_one_table_shared_by_the_means()
    {
        string first = Header + "1,0.2,100,30,30,1000\n2,0.1,50,0,0,500\n";
        string second = Header + "1,0.2,300,40,50,3000\n";
        Result whole = Run(
            Header + "1,0.2,400,130,0,4000\n2,0.1,50,0,0,500\n",
            Header + "9,0,1,0,0,1\n"
        );
        const string Queries =
            "\nqueries: {c: {covariance: {between: [a, b]}}, m: {moment: {order: 4}}}";
        Result shared = Run(
            first,
            second,
            "correlatedDeviation: shared",
            "method: both\nsimulation: {trials: 100000}" + Queries
        );
        Assert.Equal(
            whole.Total.Levels[0].ExpectedShortfall.Value,
            shared.Total.Levels[0].ExpectedShortfall.Value,
            0.1
        );
        Assert.Equal(0.2 * ((400 * 400) + (130 * 130)) * 3 / 16, shared.Answers["c"].Value, 1e-6);
        Assert.True(shared.CrossCheck.Agrees);
        Assert.True(Run(first, second).Warns("correlatedDeviation"));
        Assert.Empty(Run(first, second, "correlatedDeviation: independent").Warnings);
    }

    [Fact]
    public void Rates_that_oasis_rounded_are_warned_of_and_can_be_replaced()
    {
        sandbox.Write(
            "a.csv",
            "EventId,SummaryId,SampleType,EventRate,MeanLoss,SDLoss,MaxLoss\n1,1,2,0.000000,1000,0,1000\n2,1,2,0.000002,500,0,500\n"
        );
        sandbox.Write("rates.csv", "EventIds,EventRates\n1,4e-7\n2.0,1.6e-6\n");
        string Job(string keys) =>
            $"model: {{commonShock: {{eventTables: [{{unit: a, events: {{file: a.csv{keys}}}]}}}}";
        Assert.True(sandbox.Run(Job("}")).Warns("1 events with a loss have the rate 0"));
        Result replaced = sandbox.Run(Job(", ignore: EventRate}, rates: {file: rates.csv}"));
        Assert.Equal(0.0012, replaced.Total.Mean.Value, 1e-15);
        Assert.Empty(replaced.Warnings);
    }

    [Fact]
    public void The_older_oasis_layout_gives_its_sampled_rows()
    {
        sandbox.Write(
            "a.csv",
            "summary_id,type,event_id,mean,standard_deviation,exposure_value\n1,1,1,360,0,5000\n1,2,1,400,300,5000\n"
        );
        Result result = sandbox.Run(
            "model: {commonShock: {eventTables: [{unit: a, events: {file: a.csv}, rate: 0.01}]}}"
        );
        Assert.Equal(50, result.Total.StandardDeviation.Value, 1e-10);
        Assert.Equal(1, Assert.Single(result.Tables[0].RowsDropped).Count);
    }

    private Result Run(string first, string second, string keys = "", string more = "")
    {
        sandbox.Write("a.csv", first);
        sandbox.Write("b.csv", second);
        return sandbox.Run(
            "levels: [0.99]\nmodel: {commonShock: {eventTables: [{unit: a, events: {file: a.csv}}, {unit: b, events: {file: b.csv}}], "
                + $"{keys}}}}}\n{more}"
        );
    }
}

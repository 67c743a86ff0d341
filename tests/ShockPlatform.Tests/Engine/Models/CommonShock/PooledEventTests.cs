using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Numerics;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Engine.Models.CommonShock;

public class PooledEventTests
{
    private const int Events = 300;

    [Fact]
    public void A_pool_takes_the_sum_of_its_events_own_contributions()
    {
        var random = new Random(1);
        EventRow[] rows =
        [
            .. Enumerable
                .Range(0, Events)
                .Select(_ => random.LogUniform(1, 100))
                .Select(mean => new EventRow(0, 0, mean, mean * random.NextDouble(), 20 * mean)),
        ];
        var table = new EventSet(
            [.. rows.Select(_ => random.NextDouble() / 100)],
            [.. Enumerable.Range(0, Events + 1)],
            rows,
            0
        );

        UnitIntegrals apart = Integrals(table, pool: null);
        UnitIntegrals pooled = Integrals(table, pool: 0);

        Assert.True(apart.AtQuantile[0] > 0);
        Check.Close(apart.AtQuantile[0], pooled.AtQuantile[0], 1e-10);
        Check.Close(apart.InTail[0], pooled.InTail[0], 1e-10);
    }

    // Equal events carry equal shares, whether they are listed or pooled.
    [Fact]
    public void The_events_of_a_long_table_that_are_not_listed_take_their_share()
    {
        const int Listed = 100_000;
        const int Pooled = 25_000;
        using var sandbox = new Sandbox();
        IEnumerable<string> rows = Enumerable
            .Range(1, Listed + Pooled)
            .Select(id => $"{id},0.00002,100,60,0,1000\n");
        sandbox.Write(
            "a.csv",
            $"EventID,Rate,Loss,StdDevI,StdDevC,Exposure\n{string.Concat(rows)}"
        );

        Result result = sandbox.Run(
            "levels: [0.99]\nmodel: {commonShock: {eventTables: [{unit: a, events: {file: a.csv}}]}}",
            "--no-store"
        );

        Contribution others = result.Groupings[0].Groups[0];
        Assert.Equal("(other events)", others.Name);
        Check.Close(
            result.Total.Levels[0].ExpectedShortfall.Value * Pooled / (Listed + Pooled),
            others.Levels[0].ExpectedShortfallContribution.Value,
            1e-7
        );
    }

    // Against any law for the rest of the year: here a geometric one.
    private static UnitIntegrals Integrals(EventSet table, int? pool)
    {
        int[] all = [.. Enumerable.Range(0, Events)];
        var kind = new EventKind(IsDiscrete: false, pool);
        var mixture = new EventMixture(table, all, kind, table.AnnualLoss(all), default);
        var rest = new LatticeLaw(0, [.. all.Select(k => 0.03 * Math.Pow(0.97, k))], 0);
        var sums = new CellSums(
            Grid.Inner(2, Events, isExact: false),
            [new TailCut(150, 0.5, 0, IsAtom: false)],
            cells: 1
        );
        new EventContributions(mixture, horizon: 2).AddTo(
            [new GridCut(sums, rest, 0)],
            Workers.One
        );
        return sums.Finish([0])[0];
    }
}

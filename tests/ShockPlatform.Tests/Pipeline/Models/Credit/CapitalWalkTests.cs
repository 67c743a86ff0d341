using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Models.Credit;

public sealed class CapitalWalkTests : IDisposable
{
    private const string Header = "facility,borrower,rating,exposure,lgd\n";
    private const string Plus =
        "creditRiskPlus: {factors: [{name: f, variance: 0.5}], defaultWeights: {f: 1}, ";
    private const string Threshold = "creditThreshold: {";

    // Each book differs from the one before it by one cause: repaid, exposure, rating, LGD, new.
    private static readonly string[] Books =
    [
        "1,a,A,40,0.5\n2,a,A,20,0.5\n3,b,B,30,0.5\n4,c,A,50,0.4\n5,d,B,10,0.5\n6,e,B,24,0.5\n",
        "1,a,A,40,0.5\n2,a,A,20,0.5\n3,b,B,30,0.5\n4,c,A,50,0.4\n5,d,B,10,0.5\n",
        "1,a,A,40,0.5\n2,a,A,60,0.5\n3,b,B,30,0.5\n4,c,A,50,0.4\n5,d,B,10,0.5\n",
        "1,a,A,40,0.5\n2,a,A,60,0.5\n3,b,B,30,0.5\n4,c,B,50,0.4\n5,d,B,10,0.5\n",
        "1,a,A,40,0.5\n2,a,A,60,0.5\n3,b,B,30,0.9\n4,c,B,50,0.4\n5,d,B,10,0.5\n",
        "7,f,B,44,0.5\n1,a,A,40,0.5\n2,a,A,60,0.5\n3,b,B,30,0.9\n4,c,B,50,0.4\n5,d,B,10,0.5\n",
    ];

    private readonly Sandbox sandbox = new();

    public CapitalWalkTests()
    {
        sandbox.Write("scale.csv", "rating,pd\nA,0.02\nB,0.1\n");
        foreach ((int i, string book) in Books.Index())
        {
            sandbox.Write($"{i}.csv", Header + book);
        }
    }

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(Plus)]
    [InlineData(Threshold)]
    public void Each_step_is_the_change_between_two_books_that_are_run_alone(string model)
    {
        double[] capitals =
        [
            .. Books.Select((_, i) => sandbox.Run(Job(model, i)).Capital.Figures[0].Capital.Value),
        ];
        CapitalWalk walk = sandbox
            .Run(Job(model + "walkFrom: {portfolio: {file: 0.csv}}, ", 5))
            .Walk;
        Assert.Equal(
            [
                WalkCause.Repaid,
                WalkCause.Exposure,
                WalkCause.Pd,
                WalkCause.Lgd,
                WalkCause.Model,
                WalkCause.New,
            ],
            walk.Steps.Select(step => step.Cause)
        );
        Assert.All(walk.Steps.Zip([1, 2, 3, 4, 4, 5]), pair =>
            Check.Close(capitals[pair.Second], pair.First.Capital.Value, 1e-7)
        );
        Assert.Equal(
            ["e", "a", "c", "b", "f"],
            walk.Steps.SelectMany(step => step.Movers).Select(mover => mover.Name)
        );
        Assert.True(walk.Steps[0].Movers[0].Change.Value < 0);
        Check.Close(capitals[5] - capitals[0], walk.Steps.Sum(step => step.Change.Value), 1e-9);
    }

    [Fact]
    public void A_simulated_walk_blames_nothing_on_what_did_not_change()
    {
        CapitalWalk walk = sandbox
            .Run(
                Job(Threshold + "walkFrom: {portfolio: {file: 2.csv}}, ", 3),
                "--method",
                "simulation",
                "--trials",
                "20000"
            )
            .Walk;
        WalkStep only = Assert.Single(walk.Steps, step => step.Change.Value != 0);
        Assert.Equal(WalkCause.Pd, only.Cause);
        Assert.Equal(walk.After.Value - walk.Before.Value, only.Change.Value);
    }

    [Fact]
    public void Diff_walks_from_one_runs_figure_to_anothers_through_the_settings()
    {
        Result before = Stored(Job(Threshold, 0));
        Result after = Stored(Job(Threshold + "degreesOfFreedom: 5, ", 5));
        CapitalWalk walk = Sandbox
            .Parse<RunDifference>(
                Sandbox.Shock(
                    "diff",
                    before.RunId,
                    after.RunId,
                    "--store",
                    sandbox.Store,
                    "--format",
                    "json"
                )
            )
            .Walk;
        Assert.Equal(before.Capital.Figures[0].Capital.Value, walk.Before.Value);
        Assert.Equal(after.Capital.Figures[0].Capital.Value, walk.After.Value);
        Assert.True(walk.Steps.Single(step => step.Cause == WalkCause.Model).Change.Value > 1);
        Check.Close(
            walk.After.Value - walk.Before.Value,
            walk.Steps.Sum(step => step.Change.Value),
            1e-12
        );
    }

    [Fact]
    public void One_workbook_gives_capital_IRB_concentration_and_the_walk_and_replays()
    {
        static object[][] Cells(string text) =>
            [
                .. text.Split('\n', StringSplitOptions.RemoveEmptyEntries)
                    .Select(line => line.Split(',').Select(Cell).ToArray()),
            ];
        static object Cell(string text) => char.IsAsciiDigit(text[0]) ? text.Number() : text;
        sandbox.Write(
            "bank.xlsx",
            Workbook.Of(
                ("June", Cells(Header + Books[5])),
                ("March", Cells(Header + Books[0])),
                ("Scale", Cells("rating,pd\nA,0.02\nB,0.1"))
            )
        );
        Result result = Stored(
            "model: {creditThreshold: {portfolio: {file: bank.xlsx, sheet: June}, ratings: {file: bank.xlsx, sheet: Scale}, "
                + "walkFrom: {portfolio: {file: bank.xlsx, sheet: March}}}}\ncapital: {presets: [swissSolvencyTest]}"
        );
        Result fromFiles = sandbox.Run(
            Job(Threshold + "walkFrom: {portfolio: {file: 0.csv}}, ", 5)
        );
        Assert.Equal(fromFiles.Capital.Irb, result.Capital.Irb);
        Check.Close(
            fromFiles.Concentration.NameEffect.Value,
            result.Concentration.NameEffect.Value,
            1e-8
        );
        Check.Close(fromFiles.Walk.Before.Value, result.Walk.Before.Value, 1e-8);
        Assert.Equal(0, Sandbox.Shock("replay", result.RunId, "--store", sandbox.Store).Code);
    }

    private static string Job(string model, int book) =>
        $"levels: [0.99]\nmodel: {{{model}portfolio: {{file: {book}.csv}}, ratings: {{file: scale.csv}}}}}}\ncapital: {{presets: [swissSolvencyTest]}}\n";

    private Result Stored(string job) =>
        Sandbox.Parse<Result>(
            Sandbox.Shock(
                "run",
                sandbox.Write("job.yaml", job),
                "--store",
                sandbox.Store,
                "--format",
                "json"
            )
        );
}

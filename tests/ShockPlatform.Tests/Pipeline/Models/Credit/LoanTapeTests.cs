using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Models.Credit;

public sealed class LoanTapeTests : IDisposable
{
    private const string Scale = "Rating,PD\nB,0.1\nA,0.02\nC,0.3\nD,1\n";
    private const string Tape =
        "Loan ID,Customer,Rating,Sector,Product,EAD,LGD\n1,Acme,A,north,term,100,0.5\n2,Bolt,B,south,term,40,0.5\n3,Acme,A,north,line,20,1\n4,Cole,D,south,line,30,0.5\n";
    private const string Plus =
        "creditRiskPlus: {factors: [{name: north, variance: 0.5}, {name: south, variance: 1}], ";
    private const string Threshold =
        "creditThreshold: {factors: [{name: north}, {name: south}], factorCorrelation: [[1, 1], [1, 1]], ";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    [Theory]
    [InlineData(Plus, "weights: {north: 1}", "weights: {south: 1}")]
    [InlineData(Threshold, "sector: north", "sector: south")]
    public void A_borrowers_facilities_default_together_and_share_its_contribution(
        string model,
        string north,
        string south
    )
    {
        Result inline = sandbox.Run(
            $"levels: [0.99]\nmodel: {{{model}units: [{{name: Acme, exposure: 70, pd: 0.02, {north}}}, {{name: Bolt, exposure: 20, pd: 0.1, {south}}}, {{name: Cole, exposure: 15, pd: 1, {south}}}]}}}}"
        );
        Result result = sandbox.RunBoth(Job(model, Tape), trials: 20_000);
        Results.AssertAddsUp(result);
        Assert.Equal(3, result.UnitCount);
        Check.Close(
            inline.Total.Levels[0].ExpectedShortfall.Value,
            result.Total.Levels[0].ExpectedShortfall.Value,
            1e-9
        );
        double acme = Shortfall(inline.Unit("Acme"));
        Check.Close(acme, Shortfall(result.Unit("Acme")), 1e-9);
        Check.Close(
            acme * 50 / 70,
            Shortfall(result.By("facility").Single(row => row.Name == "1")),
            1e-9
        );
        Check.Close(
            (acme * 20 / 70) + 15,
            Shortfall(result.By("product").Single(row => row.Name == "line")),
            1e-9
        );
    }

    [Theory]
    [InlineData(
        Plus,
        "3,Acme,A,north",
        "3,Acme,B,north",
        "tape.csv:4: Rating: the borrower 'Acme' has the PD 0.1 on line 4, but 0.02 on line 2"
    )]
    [InlineData(
        Plus,
        "3,Acme,A,north",
        "3,Acme,A,south",
        "has the sector 'south' on line 4, but 'north' on line 2"
    )]
    [InlineData(
        Threshold,
        "3,Acme,A,north",
        "3,Acme,A,south",
        "has the sector 'south' on line 4, but 'north' on line 2"
    )]
    [InlineData(Threshold, "3,Acme", "1,Acme", "tape.csv:4: Loan ID: '1' is repeated from line 2")]
    [InlineData(
        Threshold,
        "Bolt,B,",
        "Bolt,BB,",
        "tape.csv:3: Rating: 'BB' is not on the master scale"
    )]
    [InlineData(Threshold, "2,Bolt", "2,", "tape.csv:3: Customer: is empty")]
    public void A_faulty_tape_is_refused_with_its_rows(
        string model,
        string from,
        string to,
        string fault
    ) => Assert.Contains(fault, sandbox.Refusal(Job(model, Tape.Replace(from, to))));

    [Fact]
    public void A_job_that_names_the_facility_keeps_them_apart_and_is_warned()
    {
        Result result = sandbox.Run(Job(Plus, Tape, ", columns: {name: Loan ID}"));
        Assert.Equal(4, result.UnitCount);
        Assert.True(result.Warns("columns.borrower"));
        Assert.Equal(
            3,
            sandbox.Run(Job(Plus, Tape, ", columns: {name: Loan ID, borrower: Customer}")).UnitCount
        );
        Assert.Equal(3, sandbox.Run(Job(Plus, Tape, ", columns: {name: Customer}")).UnitCount);
    }

    [Fact]
    public void A_tapes_own_PD_comes_before_its_ratings_and_a_mark_before_both()
    {
        const string Rows =
            "name,rating,pd,sector,exposure,NPL\na,A,0.05,north,100,no\nb,B,,north,10,\nc,A,0.02,north,7,yes\n";
        string job = Job(Threshold, Rows, ", columns: {defaulted: NPL}", groupBy: "sector");
        Result result = sandbox.Run(job);
        Check.Close(5 + 1 + 7, result.Total.Mean.Value, 1e-12);
        Assert.True(result.Warns("1 rows of"));
    }

    [Theory]
    [InlineData(Plus)]
    [InlineData(Threshold)]
    public void Stresses_move_ratings_and_stop_the_LGD_at_the_exposure(string model)
    {
        Result result = sandbox.Run(
            Job(model, Tape)
                + """
                simulation: {trials: 2000}
                scenarios:
                  - {name: down, changes: [{notches: 1}]}
                  - {name: far down, changes: [{notches: 9, names: [Bolt]}]}
                  - {name: up, changes: [{notches: -1, where: {sector: south}}]}
                  - {name: lgd, changes: [{scale: lgd, by: 1.2}]}
                  - {name: severity, changes: [{scale: severity, by: 3}]}
                  - {name: terms, changes: [{scale: lgd, by: 1.5, where: {product: term}}]}
                """
        );
        double[] means =
        [
            1.4 + 2 + 15,
            7 + 6 + 15,
            1.4 + 6 + 15,
            1.4 + 0.4 + 15,
            1.6 + 2.4 + 18,
            2.4 + 4 + 30,
            1.9 + 3 + 15,
        ];
        Assert.All(means.Zip(result.Scenarios.Scenarios), pair =>
            Check.Close(
                pair.First,
                (pair.Second.ExactMean ?? pair.Second.Mean).Value,
                1e-12,
                pair.Second.Name
            )
        );
        Assert.True(result.Warns("above 100%"));
    }

    [Theory]
    [InlineData("creditRiskPlus: {defaults: bernoulli, ", "lgd")]
    [InlineData("creditThreshold: {", "severity")]
    public void A_stressed_random_LGD_stays_within_the_exposure(string model, string quantity)
    {
        Result result = JobRunner.Run(
            $"levels: [0.99]\nmethod: simulation\nsimulation: {{trials: 20000}}\nmodel: {{{model}units: [{{name: a, exposure: 1000, lgd: 0.6, lgdDeviation: 0.25, pd: 0.5}}]}}}}\n"
                + $"scenarios: [{{name: worse, changes: [{{scale: {quantity}, by: 1.5}}]}}]"
        );
        ScenarioFigures worse = result.Scenarios.Scenarios[1];
        Check.WithinChance(450, worse.Mean.Estimate());
        Assert.InRange(worse.Levels[0].ExpectedShortfall.Value, 990, 1000 + 1e-9);
    }

    [Fact]
    public void Notches_need_a_master_scale() =>
        Assert.Contains(
            "no master scale",
            sandbox.Refusal(
                "model: {creditThreshold: {units: [{name: a, exposure: 1, pd: 0.1}]}}\nscenarios: [{name: s, changes: [{notches: 1}]}]"
            )
        );

    [Theory]
    [InlineData("")]
    [InlineData(", lgdDeviation: 0.1")]
    public void A_loan_in_default_loses_once_whatever_the_factor_and_the_horizon(string random)
    {
        const string Start =
            "horizon: 3\nlevels: [0.99]\nmodel: {creditRiskPlus: {factors: [{name: f, variance: 2}], units: [{name: a, exposure: 10, pd: 0.05, weights: {f: 1}}";
        TotalLoss without = sandbox.Run(Start + "]}}").Total;
        Result result = sandbox.RunBoth(
            $"{Start}, {{name: gone, exposure: 8, lgd: 0.5, pd: 1, weights: {{f: 1}}{random}}}]}}}}",
            trials: 20_000
        );
        Check.Close(without.Mean.Value + 4, result.Total.Mean.Value, 1e-12);
        Check.Close(
            double.Hypot(without.StandardDeviation.Value, random.Length > 0 ? 0.8 : 0),
            result.Total.StandardDeviation.Value,
            1e-9
        );
        Assert.InRange(Shortfall(result.Unit("gone")), 4 - 1e-9, random.Length > 0 ? 8 : 4 + 1e-9);
    }

    [Fact]
    public void A_contribution_above_an_obligors_loss_is_warned_of()
    {
        static bool Warns(double pd, string defaults) =>
            JobRunner
                .Run(
                    $"levels: [0.999]\nmodel: {{creditRiskPlus: {{defaults: {defaults}, units: [{{name: a, exposure: 10, pd: {pd}}}]}}}}\nsimulation: {{trials: 2000}}"
                )
                .WarningDetails.Any(warning => warning.Code == "repeatedDefaults");
        Assert.True(Warns(0.2, "poisson"));
        Assert.False(Warns(0.2, "bernoulli"));
        Assert.False(Warns(0.0005, "poisson"));
    }

    [Fact]
    public void A_recovery_rate_is_one_less_the_LGD()
    {
        string Digest(string header, string rate)
        {
            sandbox.Write("book.csv", $"name,EAD,PD,{header}\na,100,0.01,{rate}\nb,70,0.02,0.5\n");
            return sandbox
                .Run("model: {creditRiskPlus: {portfolio: {file: book.csv}}}")
                .ResultDigest;
        }

        Assert.Equal(Digest("LGD", "0.3"), Digest("Recovery Rate", "0.7"));
    }

    private static double Shortfall(Contribution row) =>
        row.Levels[0].ExpectedShortfallContribution.Value;

    private string Job(
        string model,
        string tape,
        string keys = "",
        string groupBy = "sector, product"
    )
    {
        sandbox.Write("tape.csv", tape);
        sandbox.Write("scale.csv", Scale);
        return $"levels: [0.99]\nmodel: {{{model}portfolio: {{file: tape.csv{keys}}}, ratings: {{file: scale.csv}}, groupBy: [{groupBy}]}}}}\n";
    }
}

using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Tests.Coordination;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Engine.Models.Combined.Companies;
using static ShockPlatform.Tests.Support.Sandbox;

namespace ShockPlatform.Tests.Pipeline.Models;

public sealed class IncludedPartTests : IDisposable
{
    private const string Loans = "id,exposure,pd\nx,10,0.1\ny,20,0.05\n";
    private const string Book = "model: {creditRiskPlus: {portfolio: {file: loans.csv}}}";

    private readonly Sandbox sandbox = new();

    public IncludedPartTests()
    {
        Directory.CreateDirectory(sandbox.PathOf("credit"));
        sandbox.Write("credit/loans.csv", Loans);
        sandbox.Write("credit/book.yaml", Book);
        sandbox.Write("credit/division.yaml", Job("", "job: {file: book.yaml}", Dice));
    }

    public void Dispose() => sandbox.Dispose();

    [Fact]
    public void Included_files_give_the_figures_of_the_same_models_inline()
    {
        Result inline = sandbox.Run(
            Job("", Of("", Book.Replace("loans.csv", "credit/loans.csv"), Dice), Dice)
        );
        Assert.Equal(
            inline.ResultDigest,
            sandbox.Run(Job("", "job: {file: credit/division.yaml}", Dice)).ResultDigest
        );
        Assert.Equal(1, inline.Unit("p0/p0/y").Mean.Value, 1e-12);
    }

    [Fact]
    public void A_company_of_files_fits_and_runs_replays_without_them()
    {
        sandbox.Write(
            "credit/claims.csv",
            "year,amount\n"
                + string.Concat(
                    Enumerable.Range(0, 60).Select(i => $"{2000 + (i % 10)},{1 + (i * 37 % 23)}\n")
                )
        );
        string fit = sandbox.Write(
            "credit/fit.yaml",
            "levels: [0.9]\ncalibration: {severity: {claims: {file: claims.csv}, family: lognormal}}"
        );
        Result fitted = Stored(fit);
        Result book = Stored(sandbox.PathOf("credit/book.yaml"));
        sandbox.Write("credit/loans.csv", Loans.Replace("20", "40"));
        Result company = Stored(
            sandbox.Write(
                "company.yaml",
                Job(
                    "",
                    $"run: '{book.RunId[..8]}'",
                    $"run: '{fitted.RunId}'",
                    "job: {file: credit/fit.yaml}",
                    "job: {file: credit/book.yaml}"
                )
            )
        );
        Directory.Delete(sandbox.PathOf("credit"), recursive: true);

        double[] means =
        [
            .. company.By("part").OrderBy(part => part.Name).Select(part => part.Mean.Value),
        ];
        Assert.Equal([2, fitted.Total.Mean.Value, fitted.Total.Mean.Value, 3], means, (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(0, Shock("replay", company.RunId, "--store", sandbox.Store).Code);
        Assert.Equal(0, Shock("verify", "--store", sandbox.Store).Code);
        using var session = Session.Embedded(sandbox.Store, default);
        Run lineage = session.Contents(company.RunId).Run;
        Assert.Equal(book.RunId, lineage.ResolvedJob.Model.Combined.Parts[0].Origin.Run);
        Assert.All(lineage.ResolvedJob.Model.Combined.Parts, part =>
            Assert.Contains(lineage.Inputs, input => input.Digest == part.Origin.Digest)
        );
        Assert.Contains(lineage.Inputs, input =>
            input.Name.EndsWith("claims.csv", StringComparison.Ordinal)
        );
    }

    [Fact]
    public async Task The_client_uploads_included_files_and_the_services_give_its_figures()
    {
        using var rig = new Rig();
        Run dice = await rig.Finish(Dice);
        string job =
            Job(
                "gumbel: {theta: 2}",
                "job: {file: credit/division.yaml}",
                $"run: '{dice.Id}'",
                Normal(1, 2)
            ) + "simulation: {trials: 40000}";
        string path = sandbox.Write("company.yaml", job);
        Run run = new JobFile(path, new JobInput(), new JobSource(path)).Send(rig.Api, input =>
            rig.Api.Runs(
                (runs, options) =>
                    runs.SubmitRunAsync(new SubmitRunRequest { Input = input }, options)
            )
        );
        await rig.Drain();
        Assert.Equal(
            sandbox.Run(job.Replace($"run: '{dice.Id}'", Dice)).ResultDigest,
            rig.Api.Get(run.Id).ResultDigest
        );
    }

    [Fact]
    public void A_service_opens_no_path_and_takes_no_run_without_a_result()
    {
        using var rig = new Rig();
        string unfinished = rig.Api.Submit(Dice).Id;
        Assert.Contains(
            "has not been uploaded",
            Refusal($"job: {{file: '{sandbox.PathOf("credit/book.yaml")}'}}")
        );
        Assert.Contains("its state is unfinished", Refusal($"run: '{unfinished}'"));
        rig.Api.Runs(
            (runs, options) =>
                runs.CancelRunAsync(new CancelRunRequest { Id = unfinished }, options)
        );
        Assert.Contains("its state is cancelled", Refusal($"run: '{unfinished}'"));
        Assert.Contains("there is no run '0123abcd'", Refusal("run: 0123abcd"));

        string Refusal(string part) =>
            Assert.ThrowsAny<Exception>(() => rig.Api.Submit(Job("", part))).Message;
    }

    [Fact]
    public void A_call_with_no_store_may_read_no_run() =>
        Assert.Contains(
            "may not read",
            Assert
                .Throws<BadInputException>(() => JobRunner.Prepare(Job("", "run: 0123abcd")))
                .Message
        );

    [Theory]
    [InlineData(
        "model: {combined: {parts: [{name: back, job: {file: job.yaml}}]}}",
        "part.yaml:1: model.combined.parts[0].job.file: includes itself: job.yaml includes part.yaml includes job.yaml"
    )]
    [InlineData(
        "horizon: 2\n" + Dice,
        "job.yaml:2: model.combined.parts[0].job.file: part.yaml has the horizon 2"
    )]
    [InlineData("name: empty", "part.yaml has no model or calibration")]
    [InlineData("name: x\nmodle: {}", "part.yaml:2: modle: is not a known key")]
    [InlineData(
        "name: x\n\nmodel: {collective: {units: [{name: a, frequency: {poisson: {mean: -1}}}]}}",
        "part.yaml:3: model.collective.units[0].frequency.poisson.mean: -1"
    )]
    [InlineData(
        "name: x\nmodel: {creditRiskPlus: {portfolio: {file: absent.csv}}}",
        "part.yaml:2: model.creditRiskPlus.portfolio.file: there is no file absent.csv"
    )]
    public void A_fault_in_an_included_job_names_its_file_and_line(string included, string message)
    {
        sandbox.Write("part.yaml", included);
        Assert.Contains(message, sandbox.Refusal(Job("", "job: {file: part.yaml}", Dice)));
    }

    [Theory]
    [InlineData(
        "gaussian: {correlation: [[1, 0], [0, 1]]}",
        "",
        "copula.gaussian.correlation: must have 3 rows of 3 numbers"
    )]
    [InlineData("plackett: {theta: 2}", "", "is a copula in two dimensions only")]
    [InlineData("", "horizon: 2", "parts[1].loss: is one amount a year")]
    [InlineData("gumbel: {theta: 2}", "method: analytic", "A copula of 3 parts")]
    [InlineData(
        "gumbel: {theta: 2}",
        "simulation: {trials: 900000000}",
        "would take more than 2 GB"
    )]
    [InlineData(
        "gumbel: {theta: 2}",
        "queries: {q: {squareRootCapital: {level: 0.9}}}",
        "squareRootCapital.correlation: is missing"
    )]
    [InlineData(
        "",
        "queries: {q: {squareRootCapital: {level: 0.9, correlation: [[1]]}}}",
        "squareRootCapital.correlation: must have 3 rows"
    )]
    [InlineData(
        "",
        "queries: {q: {squareRootCapital: {level: 0.9, correlation: [[1, 2, 0], [2, 1, 0], [0, 0, 1]]}}}",
        "squareRootCapital.correlation[0][1]: 2 is not allowed"
    )]
    [InlineData("", "queries: {q: {worstValueAtRisk: {}}}", "worstValueAtRisk.level: is missing")]
    [InlineData("", "queries: {q: {occurrenceLoss: {returnPeriod: 10}}}", "has no events")]
    public void A_faulty_company_is_refused_by_name(string copula, string rest, string message) =>
        Assert.Contains(message, sandbox.Refusal(Job(copula, Dice, Normal(0, 1), Claims) + rest));

    private Result Stored(string path) =>
        Parse<Result>(Shock("run", path, "--store", sandbox.Store, "--format", "json"));
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Pipeline.Settings;

/// <summary>How auto chooses, and what a budget of work does to grids.</summary>
public sealed class MethodChoiceTests
{
    private const string Trials = "simulation: {trials: 5000}\n";
    private const string Mixed = """
        levels: [0.9, 0.98]
        model:
          collective:
            severityContagion: {variance: 0.2}
            units:
            - {name: a, frequency: {poisson: {mean: 5}}, severity: {exponential: {mean: 9}}, occurrenceLayer: {limit: 30}}
            - {name: b, frequency: {poisson: {mean: 2}}, severity: {exponential: {mean: 4}}}

        """;

    [Fact]
    public void Auto_gives_cheap_grids_a_budget_that_the_resolved_job_keeps()
    {
        AcceptedJob job = JobRunner.Prepare(Mixed).Resolved;

        AcceptedJob again = Again(job);

        Assert.Equal(Method.Analytic, job.Job.Method);
        Assert.True(job.Job.Analytic.Budget > job.Cost.Seconds);
        Assert.Equal(job.Artifact.Digest, again.Artifact.Digest);
    }

    [Theory]
    [InlineData("method: analytic")]
    [InlineData("analytic: {tolerance: 1e-6}")]
    [InlineData("simulation: {trials: 1000}")]
    public void Grids_have_no_budget_where_simulation_would_not_serve(string setting) =>
        Assert.False(JobRunner.Prepare(Mixed + setting).Resolved.Job.Analytic.HasBudget);

    [Fact]
    public void Auto_simulates_a_model_whose_grids_would_take_longer_and_says_why()
    {
        AcceptedJob chosen = JobRunner.Prepare(Lines(30)).Resolved;

        Assert.Equal(Method.Simulation, chosen.Job.Method);
        Assert.Contains(
            "Grids would take about",
            Assert.Single(chosen.Warnings).Text,
            StringComparison.Ordinal
        );
        Assert.Equal(chosen.Warnings, Again(chosen).Warnings);
        Assert.Equal(
            Method.Analytic,
            JobRunner.Prepare($"method: analytic\n{Lines(30)}").Resolved.Job.Method
        );
    }

    [Fact]
    public void Grids_that_overrun_give_way_to_the_trials_of_a_plain_simulation()
    {
        Result result = JobRunner.Run($"{Mixed}{Trials}analytic: {{budget: 0.005}}");
        Result plain = JobRunner.Run($"{Mixed}{Trials}method: simulation");

        Assert.Equal(Method.Simulation, result.Method);
        Assert.Equal(plain.ResultDigest, result.ResultDigest);
        Assert.True(result.Warns("within their budget"));
        Assert.False(result.Warns("no effect"));
    }

    [Fact]
    public void The_capital_and_its_parts_give_way_to_the_same_trials()
    {
        const string Capital =
            "capital: {measures: [{name: own, measure: expectedShortfall, level: 0.98}]}\n";
        Result result = JobRunner.Run($"{Mixed}{Trials}{Capital}analytic: {{budget: 0.0025}}");
        Result plain = JobRunner.Run($"{Mixed}{Trials}{Capital}method: simulation");
        Result exact = JobRunner.Run($"{Mixed}{Capital}method: analytic");

        CapitalFigures found = result.Capital.Figures[0];
        CapitalFigures simulated = plain.Capital.Figures[0];
        Assert.Equal(simulated.Capital, found.Capital);
        Assert.Equal(simulated.Parts[0], found.Parts[0]);
        Assert.Equal(
            exact.Capital.Figures[0].StandAloneSum.Value,
            found.StandAloneSum.Value,
            4 * found.StandAloneSum.Error
        );
        Assert.True(result.Warns("stand-alone figures of"));
    }

    [Theory]
    [InlineData("auto")]
    [InlineData("simulation")]
    public void Prices_and_scenarios_give_way_to_trials_too(string scenarioMethod)
    {
        const string More = """
            prices: {loaded: {distortion: wang, parameter: 0.3}}
            scenarios: [{name: worse, changes: [{scale: severity, by: 2}]}]

            """;
        Result result = JobRunner.Run(
            $"{Mixed}{Trials}{More}scenarioMethod: {scenarioMethod}\nanalytic: {{budget: 0.0025}}"
        );
        Result plain = JobRunner.Run($"{Mixed}{Trials}{More}method: simulation");

        Assert.Equal(Method.Simulation, result.Method);
        Assert.Equal(plain.Prices, result.Prices);
        Assert.Equal(
            plain.Scenarios.Scenarios[1].Levels[^1].ExpectedShortfall,
            result.Scenarios.Scenarios[1].Levels[^1].ExpectedShortfall
        );
        Assert.Equal(scenarioMethod == "auto", result.Warns("The scenario 'worse' does not meet"));
    }

    [Fact]
    public void Grids_that_are_cut_short_keep_honest_errors_on_any_number_of_threads()
    {
        JobRun run = JobRunner.Prepare(
            $"{Mixed}{Trials}analytic: {{tolerance: 1e-9, budget: 0.3}}"
        );
        Result refined = JobRunner.Run($"{Mixed}analytic: {{tolerance: 1e-5}}");

        Result result = run.Compute(Workers.One).Result.Parse(Result.Parser);

        Assert.Equal(Method.Analytic, result.Method);
        Assert.True(result.Warns("past the budget"));
        Assert.Equal(result, run.Compute(new Workers(3, default)).Result.Parse(Result.Parser));
        foreach (var (found, truth) in result.Total.Levels.Zip(refined.Total.Levels))
        {
            AssertCovers(truth.ValueAtRisk, found.ValueAtRisk);
            AssertCovers(truth.ExpectedShortfall, found.ExpectedShortfall);
        }

        static void AssertCovers(Figure truth, Figure found) =>
            Assert.Equal(truth.Value, found.Value, truth.Error + found.Error);
    }

    [Fact]
    public void Validate_prints_the_choice_and_the_estimate()
    {
        using var sandbox = new Sandbox();

        string output = Sandbox.Shock("validate", sandbox.Write("job.yaml", Mixed)).Output;

        Assert.Contains(
            "auto chooses the analytic method, with a budget of 2.5 s",
            output,
            StringComparison.Ordinal
        );
        Assert.Matches(
            @"A run takes about [\d.]+ s of processor time and \d+ MB of memory",
            output
        );
    }

    [Fact]
    public void A_budget_must_cover_the_simulation_that_would_take_over()
    {
        BadInputException refused = Assert.Throws<BadInputException>(() =>
            JobRunner.Prepare($"{Mixed}analytic: {{budget: 0.01}}")
        );

        Assert.Equal("analytic.budget", Assert.Single(refused.Faults).Field);
    }

    [Fact]
    public void Grids_report_rising_progress_and_stop_at_the_next_charge_after_a_cancel()
    {
        using var stop = new CancellationTokenSource();
        var shares = new List<double>();
        void Hear(RunProgress progress)
        {
            shares.Add(progress.Share ?? 0);
            if (shares.Count == 20)
            {
                stop.Cancel();
            }
        }

        Assert.Throws<OperationCanceledException>(() =>
            JobRunner
                .Prepare(Mixed)
                .Compute(new Workers(1, stop.Token), new RunObserver { Progress = Hear })
        );

        Assert.Equal(20, shares.Count);
        Assert.Equal(shares.Distinct().Order(), shares);
    }

    // Work that is left for first use still has the check's cancelled token, and so cannot have
    // been done already.
    [Theory]
    [InlineData("aggregateLayer: {attachment: 30, limit: 50}", "")]
    [InlineData(
        "occurrenceLayer: {limit: 50}",
        ", reinsurance: [{name: stop, per: year, attachment: 90}]"
    )]
    public void Checking_a_job_leaves_its_grids_and_quadratures_to_a_run_that_can_be_cancelled(
        string terms,
        string treaties
    )
    {
        using var stop = new CancellationTokenSource();
        AcceptedJob job = JobRunner
            .Prepare(Lines(3, terms, treaties), new Workers(1, stop.Token))
            .Resolved;

        stop.Cancel();

        Assert.True(job.Validation().Estimate.ProcessorSeconds > 0);
        Assert.True(((ResolvedJob)job).Model.HasDearMoments);
        Assert.ThrowsAny<OperationCanceledException>(() => ((ResolvedJob)job).Model.Moments);
    }

    private static AcceptedJob Again(AcceptedJob job) =>
        JobIntake.Reload([job.Artifact.Reference], _ => job.Artifact, Workers.One);

    private static string Lines(
        int count,
        string terms = "occurrenceLayer: {limit: 50}",
        string treaties = ""
    )
    {
        IEnumerable<string> units = Enumerable
            .Range(1, count)
            .Select(j =>
                $"{{name: u{j}, frequency: {{poisson: {{mean: 2}}}}, "
                + $"severity: {{exponential: {{mean: {j}}}}}, {terms}}}"
            );
        return "model: {collective: {severityContagion: {variance: 0.2}, "
            + $"units: [{string.Join(", ", units)}]}}{treaties}}}";
    }
}

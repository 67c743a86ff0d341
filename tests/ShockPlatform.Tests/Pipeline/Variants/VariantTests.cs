using System.Text;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Jobs;
using ShockPlatform.Pipeline.Running;
using ShockPlatform.Pipeline.Steps;

namespace ShockPlatform.Tests.Pipeline.Variants;

public class VariantTests
{
    private const string Capital = """
        levels: [0.995]
        capital: {presets: [solvencyII]}
        scenarios: [{name: worse, changes: [{scale: pd, by: 2}]}]
        model: {creditRiskPlus: {portfolio: {file: book.csv}}}
        """;

    [Theory]
    [InlineData("analytic")]
    [InlineData("simulation")]
    public void Each_part_alone_is_a_planned_step_and_the_table_is_opened_once(string method)
    {
        int opened = 0;
        JobRun run = Prepare(method, () => opened++);
        var steps = new List<StepRecord>();
        Result result = run.Compute(Workers.One, new RunObserver { StepDone = steps.Add })
            .Result.Parse(Result.Parser);

        Assert.Equal(1, opened);
        var solved = steps
            .Where(step => step.Kind == StepKind.SolveVariants)
            .SelectMany(step => step.Outputs)
            .ToArray();
        Assert.Equal(3, solved.Length);
        Assert.Equal(
            solved,
            steps
                .Single(step => step.Kind == StepKind.Capital)
                .Inputs.Where(input => input.Role == ArtifactRole.VariantFigures)
        );

        // A Poisson count with the mean 0.2 has the quantile 2 at 0.995.
        Assert.Equal(
            (2 * 10) - 2,
            result.Capital.Figures[0].Parts.Single(part => part.Name == "a").StandAlone.Value,
            1e-9
        );
    }

    [Fact]
    public void A_plan_with_no_variant_steps_gives_the_same_capital()
    {
        var job = (ResolvedJob)Prepare("analytic", () => { }).Resolved;
        Result planned = Prepare("analytic", () => { })
            .Compute(Workers.One)
            .Result.Parse(Result.Parser);
        Assert.Equal(
            planned.Capital,
            CapitalStep.Run(job, planned.Clone(), [], Workers.One).Capital
        );
    }

    private static JobRun Prepare(string method, Action onOpen)
    {
        var intake = new JobIntake(
            new JobInput { Text = $"method: {method}\nsimulation: {{trials: 40000}}\n{Capital}" }
        );
        return JobRun.Of(intake, Open, Workers.One);

        Artifact Open(Table table)
        {
            onOpen();
            return new Artifact(
                ArtifactRole.Table,
                Encoding.UTF8.GetBytes("name,exposure,pd\na,10,0.2\nb,20,0.05\nc,5,0.2\n"),
                table.File
            );
        }
    }
}

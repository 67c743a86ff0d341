using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

[Collection(nameof(Stack))]
public sealed class RefitTests(Stack stack)
{
    [Fact]
    public async Task The_calibration_service_takes_the_refits_and_the_result_is_that_of_one_process()
    {
        using var sandbox = new Sandbox();
        sandbox.Write("claims.csv", Pipeline.Fitting.FittedRunTests.Claims);
        Result here = sandbox.Run(
            Pipeline.Fitting.FittedRunTests.Fit
                + "capital: {presets: [solvencyII]}\nparameterUncertainty: {draws: 60}"
        );
        Result there = Sandbox.Parse<Result>(
            await stack.Shock("run", sandbox.PathOf("job.yaml"), "--format", "json")
        );
        here.RunId = there.RunId;
        Assert.Equal(here, there);
        Assert.Single(there.Uncertainty.Capital);

        using Session api = stack.Connect();
        Assert.Equal(
            Enumerable.Range(0, 6),
            api.Lineage(there.RunId)
                .Steps.Where(step => step.Kind == StepKind.Refit)
                .Select(step => step.Index)
                .Order()
        );
        Assert.Contains($"Refit 5 of run {there.RunId}", stack.Log("calibration"));
    }
}

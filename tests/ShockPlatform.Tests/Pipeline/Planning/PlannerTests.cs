using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Pipeline.Planning;

namespace ShockPlatform.Tests.Pipeline.Planning;

public class PlannerTests
{
    [Fact]
    public void The_planner_gives_the_same_steps_in_whatever_order_they_finish()
    {
        static string[] Plan(int seed)
        {
            var random = new Random(seed);
            var plan = new RunPlan(Method.Both, [], new TrialBudget(4096, 1 << 20, 0.01, 25_000))
            {
                HasCapital = true,
                VariantSteps = 3,
            };
            var finished = new List<FinishedStep>();
            while (Planner.Ready(plan, finished) is { Count: > 0 } ready)
            {
                Step step = ready[random.Next(ready.Count)];
                ArtifactReference[] outputs =
                [
                    .. Enum.GetValues<ArtifactRole>()
                        .Select(role => new ArtifactReference
                        {
                            Role = role,
                            Digest = $"{step.Kind}{step.Index}",
                        }),
                ];
                finished.Add(new FinishedStep(step, outputs, TrialsWanted: 10_000));
            }

            return
            [
                .. finished
                    .Select(done =>
                        $"{done.Step.Kind} {done.Step.Index} {done.Step.Trials} "
                        + $"{string.Concat(done.Step.Inputs.Select(input => input.Digest))}"
                    )
                    .Order(),
            ];
        }

        Assert.Equal(1 + 10 + 2 + 1 + 1 + 3 + 1, Plan(0).Length);
        Assert.All(Enumerable.Range(1, 20), seed => Assert.Equal(Plan(0), Plan(seed)));
    }
}

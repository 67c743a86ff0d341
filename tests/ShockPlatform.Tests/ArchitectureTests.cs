using System.Reflection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Pipeline.Planning;

namespace ShockPlatform.Tests;

public class ArchitectureTests
{
    [Theory]
    [InlineData("Numerics")]
    [InlineData("Contracts")]
    [InlineData("Engine", "Numerics")]
    [InlineData("Pipeline", "Contracts", "Engine", "Numerics")]
    [InlineData("Reports", "Contracts", "Numerics")]
    [InlineData("Ledger", "Contracts")]
    [InlineData("Hosting", "Contracts", "Pipeline", "Engine", "Numerics")]
    [InlineData("Bus", "Contracts", "Hosting")]
    [InlineData("Coordination", "Contracts", "Hosting", "Ledger", "Reports", "Pipeline", "Engine", "Numerics")]
    [InlineData("Services.Runs", "Contracts", "Hosting", "Bus", "Coordination", "Ledger", "Ledger.Postgres")]
    [InlineData("Services.Calibration", "Contracts", "Hosting", "Bus", "Pipeline")]
    [InlineData("Services.Analytics", "Contracts", "Hosting", "Bus", "Pipeline")]
    [InlineData("Services.Simulation", "Contracts", "Hosting", "Bus", "Pipeline")]
    [InlineData("Services.Allocation", "Contracts", "Hosting", "Bus", "Pipeline")]
    public void Dependencies_point_one_way(string library, params string[] allowed)
        => Assert.Empty(References(library).Where(name => name.StartsWith("ShockPlatform.", StringComparison.Ordinal)).Except(allowed.Select(name => $"ShockPlatform.{name}")));

    [Theory]
    [InlineData("Numerics")]
    [InlineData("Engine")]
    public void The_mathematics_knows_no_protobuf_file_clock_or_bus(string library)
    {
        Assert.All(References(library), name => Assert.Matches(@"^(System|ShockPlatform\.Numerics|MathNet|FftFlat)", name));
        Assert.DoesNotContain(Types(library), type => type is "File" or "Directory" or "Stream" or "Console" or "DateTime" or "Stopwatch" or "TimeProvider" or "Random");
    }

    [Theory]
    [InlineData("Pipeline")]
    [InlineData("Hosting")]
    public void What_reads_a_job_opens_no_path(string library) => Assert.DoesNotContain(Types(library), type => type is "File" or "FileInfo" or "FileStream" or "Directory");

    [Theory]
    [InlineData("Numerics")]
    [InlineData("Engine")]
    [InlineData("Pipeline")]
    [InlineData("Reports")]
    [InlineData("Ledger")]
    [InlineData("Hosting")]
    [InlineData("Bus")]
    [InlineData("Coordination")]
    [InlineData("Cli")]
    public void Only_the_contracts_are_public(string library) => Assert.Empty(Load(library).GetExportedTypes());

    [Fact]
    public void The_planner_gives_the_same_steps_in_whatever_order_they_finish()
    {
        static string[] Plan(int seed)
        {
            var random = new Random(seed);
            var plan = new RunPlan(Method.Both, [], new TrialBudget(4096, 1 << 20, 0.01, 25_000));
            var finished = new List<FinishedStep>();
            while (Planner.Ready(plan, finished) is { Count: > 0 } ready)
            {
                Step step = ready[random.Next(ready.Count)];
                ArtifactReference[] outputs = [.. Enum.GetValues<ArtifactRole>().Select(role => new ArtifactReference { Role = role, Digest = $"{step.Kind}{step.Index}" })];
                finished.Add(new FinishedStep(step, outputs, TrialsWanted: 10_000));
            }

            return [.. finished.Select(done => $"{done.Step.Kind} {done.Step.Index} {done.Step.Trials} {string.Concat(done.Step.Inputs.Select(input => input.Digest))}").Order()];
        }

        Assert.Equal(1 + 10 + 2 + 1 + 1, Plan(0).Length);
        Assert.All(Enumerable.Range(1, 20), seed => Assert.Equal(Plan(0), Plan(seed)));
    }

    private static Assembly Load(string library) => Assembly.Load($"ShockPlatform.{library}");

    private static IEnumerable<string> References(string library) => Load(library).GetReferencedAssemblies().Select(name => name.Name);

    private static List<string> Types(string library)
    {
        using var file = new System.Reflection.PortableExecutable.PEReader(File.OpenRead(Load(library).Location));
        var metadata = System.Reflection.Metadata.PEReaderExtensions.GetMetadataReader(file);
        return [.. metadata.TypeReferences.Select(handle => metadata.GetString(metadata.GetTypeReference(handle).Name))];
    }
}

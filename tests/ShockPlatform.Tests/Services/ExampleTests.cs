using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

/// <summary>The examples through the services, against the same in this process.</summary>
[Collection(nameof(Stack))]
public sealed class ExampleTests(Stack stack) : IDisposable
{
    // Enough for several shards.
    private const string FewTrials = "70000";

    private readonly Sandbox sandbox = new();

    public void Dispose() => sandbox.Dispose();

    public static TheoryData<string> Examples => Cli.RunTests.Examples;

    [Theory]
    [MemberData(nameof(Examples))]
    [InlineData("papers/li-ferrara/table-3.yaml")]
    [InlineData("papers/pfeifer-neslehova/method-1.yaml")]
    [InlineData("papers/pfeifer-neslehova/method-2.yaml")]
    [InlineData("papers/pfeifer-neslehova/sarmanov.yaml")]
    [InlineData("papers/schmock/bernoulli-model.yaml")]
    [InlineData("papers/schmock/combination.yaml")]
    [InlineData("papers/schmock/contributions.yaml")]
    [InlineData("papers/su-furman/case-2.yaml")]
    public async Task Every_example_gives_the_same_result_and_files_through_the_services(
        string name
    )
    {
        Result here = Sandbox.Parse<Result>(
            Sandbox.Shock(
                "run",
                Sandbox.Example(name),
                "--trials",
                FewTrials,
                "--no-store",
                "--format",
                "json",
                "--out",
                sandbox.PathOf("here")
            )
        );
        Result there = Sandbox.Parse<Result>(
            await stack.Shock(
                "run",
                Sandbox.Example(name),
                "--trials",
                FewTrials,
                "--format",
                "json",
                "--out",
                sandbox.PathOf("there")
            )
        );
        here.RunId = there.RunId;
        Assert.Equal(here, there);
        foreach (string file in Directory.GetFiles(sandbox.PathOf("here"), "*.csv"))
        {
            Assert.Equal(
                File.ReadAllBytes(file),
                File.ReadAllBytes(sandbox.PathOf($"there/{Path.GetFileName(file)}"))
            );
        }
    }

    [Fact]
    public async Task A_server_says_of_a_valid_job_what_the_command_line_says_alone()
    {
        string job = sandbox.Write("job.yaml", Calls.SmallJob);

        string there = (await stack.Shock("validate", job)).Output;

        Assert.Contains("is valid: 2 units, expected loss 3", there);
        Assert.Equal(Sandbox.Shock("validate", job).Output, there);
    }
}

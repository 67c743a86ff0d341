using ShockPlatform.Contracts.V1;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

[Collection(nameof(Stack))]
public sealed class TreatyServiceTests(Stack stack)
{
    [Theory]
    [InlineData("programme.yaml")]
    [InlineData("year-losses.yaml")]
    [InlineData("prices.yaml")]
    public async Task The_services_give_the_result_of_one_process(string example)
    {
        string[] run = ["run", Sandbox.Example(example), "--format", "json", "--trials", "50000"];
        Result here = Sandbox.Parse<Result>(Sandbox.Shock([.. run, "--no-store"]));
        Result there = Sandbox.Parse<Result>(await stack.Shock(run));
        Assert.Equal(here.ResultDigest, there.ResultDigest);
        Assert.Equal(here.Tables, there.Tables);
    }
}

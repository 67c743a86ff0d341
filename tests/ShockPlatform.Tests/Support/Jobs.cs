using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline;

namespace ShockPlatform.Tests.Support;

/// <summary>Runs a job that has no tables, on one thread and with no files.</summary>
internal static class Jobs
{
    public static Result Run(string yaml)
    {
        var intake = new JobIntake(new JobInput { Text = yaml });
        var job = intake.Resolve(_ => throw new IOException("is not at hand."), Workers.One);
        return new LocalRun(job, Workers.One).Run().Result.Parse(Result.Parser);
    }

    public static bool Warns(this Result result, string words) => result.Warnings.Any(warning => warning.Contains(words, StringComparison.Ordinal));
}

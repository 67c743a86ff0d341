using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Records of runs as tables for a terminal.</summary>
internal static class RunPages
{
    public static void WriteList(IReadOnlyList<Run> runs, TextPage page)
    {
        if (runs.Count == 0)
        {
            page.Line("No runs are stored.");
            return;
        }

        page.Table(
            ["Run", "Started (UTC)", "State", "Method", "Name", "Digest"],
            runs.Select(run => (string[])[run.Id, Time(run.CreateTime), Display.Name(run.State), Display.Name(run.Method), run.Name, run.ResultDigest[..Math.Min(run.ResultDigest.Length, 12)]]),
            textColumns: 6);
    }

    public static void WriteLineage(Run run, TextPage page)
    {
        page.Line($"State   {Display.Name(run.State)}{(run.Failure.Length > 0 ? $": {run.Failure}" : "")}");
        page.Line($"Asked   by {run.RequestedBy} at {Time(run.CreateTime)} UTC");
        page.Line($"Engine  {run.EngineVersion}, commit {run.EngineCommit}");
        page.Line($"Seed    {run.Seed}");
        page.Line();
        page.Table(
            ["Input", "SHA-256", "bytes"],
            run.Inputs.Select(input => (string[])[input.Role == ArtifactRole.ResolvedJob ? "(the resolved job)" : input.Name, input.Digest, $"{input.Size:N0}"]),
            textColumns: 2);
    }

    private static string Time(Timestamp time) => $"{time.ToDateTime():yyyy-MM-dd HH:mm:ss}";
}

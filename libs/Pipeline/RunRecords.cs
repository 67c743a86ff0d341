using System.Reflection;
using Google.Protobuf.WellKnownTypes;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Pipeline;

internal static class RunRecords
{
    // The host's version, such as 0.1.0+ followed by the commit that it was built from.
    private static readonly string[] Build = (Assembly.GetEntryAssembly()?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()?.InformationalVersion ?? "").Split('+');

    public static string EngineVersion { get; } = typeof(RunRecords).Assembly.GetName().Version!.ToString(3);

    public static string EngineCommit { get; } = Build is [_, var commit] ? commit : "unknown";

    /// <summary>The record of a run that starts now.</summary>
    public static Run Start(string id, string requestedBy, Job resolved, IEnumerable<ArtifactReference> inputs, DateTime now)
    {
        return new Run
        {
            Id = id,
            Name = resolved.Name,
            State = RunState.Unfinished,
            RequestedBy = requestedBy,
            CreateTime = Timestamp.FromDateTime(now),
            EngineVersion = EngineVersion,
            EngineCommit = EngineCommit,
            Method = resolved.Method,
            Seed = resolved.Simulation.Seed,
            Inputs = { inputs },
        };
    }
}

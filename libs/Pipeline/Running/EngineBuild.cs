using System.Reflection;

namespace ShockPlatform.Pipeline.Running;

/// <summary>Which code gives the figures.</summary>
internal static class EngineBuild
{
    // The host's version, such as 0.1.0+ followed by the commit that it was built from.
    private static readonly string? HostVersion = Assembly
        .GetEntryAssembly()
        ?.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
        ?.InformationalVersion;

    public static string Version { get; } =
        typeof(EngineBuild).Assembly.GetName().Version!.ToString(3);

    public static string Commit { get; } =
        HostVersion?.Split('+') is [_, var commit] ? commit : "unknown";
}

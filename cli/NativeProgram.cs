using System.CommandLine;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace ShockPlatform.Cli;

/// <summary>A verb that the native program has.</summary>
internal interface INativeVerb
{
    /// <summary>It is asked before any input is read, since a pipe can be read only once.</summary>
    bool RunsNatively(ParseResult parsed);
}

/// <summary>
/// This project compiled to native code, which starts in a tenth of the time. It lacks EF Core and
/// ASP.NET Core, so it hands any command that needs them to the portable program in its folder.
/// </summary>
internal static class NativeProgram
{
    private const string Switch = "ShockPlatform.IsNative";

    /// <summary>
    /// The native compiler takes it as a constant, and leaves out the code that it rules out.
    /// </summary>
    [FeatureSwitchDefinition(Switch)]
    public static bool IsRunning => AppContext.TryGetSwitch(Switch, out bool isNative) && isNative;

    /// <summary>
    /// Mistakes in the command are handed over too, since their advice names every verb.
    /// </summary>
    public static bool CanRun(ParseResult parsed) =>
        parsed
            is {
                Errors.Count: 0,
                UnmatchedTokens.Count: 0,
                CommandResult.Command: INativeVerb verb
            }
        && verb.RunsNatively(parsed);

    /// <summary>
    /// Replaces this process, so that its id, streams and signals stay the caller's.
    /// </summary>
    [DoesNotReturn]
    public static void HandOver(string[] arguments)
    {
        string[] command =
        [
            "dotnet",
            Path.Combine(AppContext.BaseDirectory, "ShockPlatform.Cli.dll"),
            .. arguments,
        ];
        nint[] words = [.. command.Select(Marshal.StringToCoTaskMemUTF8), 0];
        _ = Execute(words[0], words);
        throw new IOException(
            "This command needs the .NET runtime, and dotnet cannot be started: "
                + $"{Marshal.GetLastPInvokeErrorMessage()}."
        );
    }

    [DllImport("libc", EntryPoint = "execvp", SetLastError = true)]
    private static extern int Execute(nint program, nint[] arguments);
}

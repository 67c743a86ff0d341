using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Tests.Support;

internal sealed record Outcome(int Code, string Output, string Error);

/// <summary>A temporary folder in which to use the command line as a user would.</summary>
internal sealed class Sandbox : IDisposable
{
    // The native program, when tests/native runs these tests on it.
    private static readonly string Native = Environment.GetEnvironmentVariable("SHOCK_TEST_NATIVE");

    public static string Repository { get; } = FindRepository();

    public string Root { get; } = Directory.CreateTempSubdirectory("shock-test-").FullName;

    public string Store => PathOf("store");

    public static string Example(string name) => Path.Combine(Repository, "examples", name);

    public string PathOf(string name) => Path.Combine(Root, name);

    public string Write(string name, string text) =>
        Write(name, System.Text.Encoding.UTF8.GetBytes(text));

    public string Write(string name, byte[] bytes)
    {
        File.WriteAllBytes(PathOf(name), bytes);
        return PathOf(name);
    }

    public static Outcome Shock(params string[] arguments) =>
        Native is not null && arguments is ["run" or "validate", ..]
            ? Task.Run(() => Finish(Start(arguments))).GetAwaiter().GetResult()
            : Shock(CancellationToken.None, arguments);

    public static Outcome Shock(CancellationToken cancellation, params string[] arguments)
    {
        using StringWriter output = new(),
            error = new();
        int code = ShockCommand.Run(
            arguments,
            new Terminal(output, error, ShowsProgress: false, cancellation)
        );
        return new Outcome(code, output.ToString(), error.ToString());
    }

    public static T Parse<T>(Outcome outcome)
        where T : Google.Protobuf.IMessage, new()
    {
        Assert.True(outcome.Code == 0, outcome.Error);
        return Google.Protobuf.JsonParser.Default.Parse<T>(outcome.Output);
    }

    public Result Run(string job, params string[] flags) =>
        Parse<Result>(
            Shock(["run", Write("job.yaml", job), "--format", "json", "--no-store", .. flags])
        );

    /// <summary>What a refused job prints, with the folder's path taken out.</summary>
    public string Refusal(string job, params string[] flags)
    {
        Outcome outcome = Shock(["run", Write("job.yaml", job), "--no-store", .. flags]);
        Assert.True(outcome.Code == 2, $"exit {outcome.Code}: {outcome.Error}");
        Assert.Empty(outcome.Output);
        return outcome.Error.Replace(Root + Path.DirectorySeparatorChar, "");
    }

    /// <summary>The command line in a process of its own.</summary>
    public static Process Start(
        string[] arguments,
        params (string Name, string Value)[] environment
    )
    {
        string[] program = Native is null
            ? ["dotnet", typeof(ShockCommand).Assembly.Location]
            : [Native];

        // A test run in the background would otherwise hand down an ignored SIGINT.
        string[] command =
        [
            .. OperatingSystem.IsLinux() ? ["env", "--default-signal=INT"] : Array.Empty<string>(),
            .. program,
            .. arguments,
        ];
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    public static async Task<Outcome> Finish(Process process)
    {
        using (process)
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> error = process.StandardError.ReadToEndAsync();
            try
            {
                await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(5));
            }
            finally
            {
                process.Kill();
            }

            return new Outcome(process.ExitCode, await output, await error);
        }
    }

    /// <summary>On loopback.</summary>
    public static int FreePort()
    {
        using var free = new TcpListener(IPAddress.Loopback, 0);
        free.Start();
        return ((IPEndPoint)free.LocalEndpoint).Port;
    }

    public static void Signal(int processId, string signal) =>
        Process.Start("sh", ["-c", $"kill -s {signal} {processId}"]).WaitForExit();

    /// <summary>
    /// Waits for something that must happen. The limit only keeps a failing test from hanging.
    /// </summary>
    public static async Task Until(Func<bool> condition, string what = "the condition")
    {
        for (var watch = Stopwatch.StartNew(); !condition(); await Task.Delay(50))
        {
            Assert.True(watch.Elapsed < TimeSpan.FromMinutes(3), $"Gave up waiting for {what}.");
        }
    }

    public void Dispose() => Directory.Delete(Root, recursive: true);

    private static string FindRepository()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(folder.FullName, "ShockPlatform.sln")))
        {
            folder = folder.Parent;
        }

        return folder.FullName;
    }
}

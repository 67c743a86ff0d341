using System.Diagnostics;
using Npgsql;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

/// <summary>PgBouncer in transaction mode, on loopback, before one database.</summary>
internal sealed class Pooler : IDisposable
{
    private readonly Sandbox sandbox = new();
    private readonly Process process;
    private readonly TaskCompletionSource listening = new();

    public Pooler(string database)
    {
        var server = new NpgsqlConnectionStringBuilder(database);
        int port = Sandbox.FreePort();
        string settings = sandbox.Write(
            "pgbouncer.ini",
            $"""
            [databases]
            pooled = host={server.Host} port={server.Port} dbname={server.Database} user={server.Username} password={server.Password}
            [pgbouncer]
            listen_addr = 127.0.0.1
            listen_port = {port}
            unix_socket_dir =
            auth_type = any
            pool_mode = transaction
            """
        );
        Database = $"Host=127.0.0.1;Port={port};Database=pooled;Username=any";

        // It refuses to run as root.
        string[] asUser = Environment.IsPrivilegedProcess ? ["--user", "nobody"] : [];
        process = Process.Start(
            new ProcessStartInfo("/usr/sbin/pgbouncer", [.. asUser, settings])
            {
                RedirectStandardError = true,
            }
        );
        process.ErrorDataReceived += (_, line) =>
        {
            if (line.Data?.Contains("process up", StringComparison.Ordinal) != false)
            {
                listening.TrySetResult();
            }
        };
        process.BeginErrorReadLine();
    }

    public string Database { get; }

    /// <summary>It also ends if the process does.</summary>
    public Task Listening => listening.Task;

    public void Dispose()
    {
        process.Kill();
        process.WaitForExit();
        process.Dispose();
        sandbox.Dispose();
    }
}

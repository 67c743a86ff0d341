using System.Globalization;
using System.Net;
using ShockPlatform.Hosting.Work;

namespace ShockPlatform.Hosting;

/// <summary>A setting is missing or cannot be. The message is for the operator.</summary>
internal sealed class SettingException(string message) : Exception(message);

/// <summary>
/// What a server is told through its SHOCK_ environment variables. docs/operations.md lists them.
/// </summary>
internal sealed record ServerSettings
{
    private const int LeastSecretLength = 32;

    private readonly Func<string, string?> variable;

    public ServerSettings(Func<string, string?> variable)
    {
        this.variable = variable;
        Host = IPAddress.TryParse(Text("HOST") ?? "127.0.0.1", out IPAddress? host)
            ? host
            : throw new SettingException("SHOCK_HOST must be an IP address, such as 0.0.0.0.");
        HttpPort = (int)Number("HTTP_PORT", 8080, IPEndPoint.MinPort, IPEndPoint.MaxPort);
        GrpcPort = (int)Number("GRPC_PORT", 8081, IPEndPoint.MinPort, IPEndPoint.MaxPort);
        MostUploadBytes = (long)Number("MAX_UPLOAD_BYTES", 512 << 20, 1, 2e9);
        RunLimits = new JobLimits(
            Draws: Number("MAX_DRAWS", 1e12, 1, 1e13),
            Seconds: Number("MAX_JOB_SECONDS", 86_400, 1, 1e9),
            MemoryBytes: Number("MAX_JOB_MEMORY_BYTES", 6e9, 1e8, 1e13),
            StoredBytes: Number("MAX_JOB_STORED_BYTES", 2e10, 1e6, 1e15)
        );
        DirectLimits = RunLimits with
        {
            Draws = Number("MAX_DIRECT_DRAWS", 1e10, 1, 1e13),
            Seconds = Number("MAX_DIRECT_SECONDS", 600, 1, 1e9),
        };
        LongestRequest = TimeSpan.FromSeconds(Number("MAX_REQUEST_SECONDS", 300, 0.001, 1e6));
        RequestsPerSecond = (int)Number("MAX_REQUESTS_PER_SECOND", 500, 1, 1e6);
        Lease = TimeSpan.FromSeconds(Number("LEASE_SECONDS", 30, 1, 3600));
        Patience = TimeSpan.FromSeconds(Number("GIVE_WAY_SECONDS", 10, 1, 1e9));
        MostAttempts = (int)Number("MAX_ATTEMPTS", 4, 1, 100);
        Stall = TimeSpan.FromMinutes(Number("STALL_MINUTES", 60, 0.01, 1e5));
        LongestRun = TimeSpan.FromHours(Number("MAX_RUN_HOURS", 24, 0.001, 1e4));
        Slots = (int)Number("WORKER_SLOTS", Math.Max(Environment.ProcessorCount, 2), 1, 1024);
    }

    public IPAddress Host { get; init; }

    public int HttpPort { get; init; }

    public int GrpcPort { get; init; }

    /// <summary>
    /// Callers with no token get every role. Only `shock serve` on loopback sets it.
    /// </summary>
    public bool IsOpen { get; init; }

    public long MostUploadBytes { get; init; }

    public JobLimits RunLimits { get; init; }

    public JobLimits DirectLimits { get; init; }

    /// <summary>How long Runs itself may work on a check, a comparison or an export.</summary>
    public TimeSpan LongestRequest { get; init; }

    /// <summary>For each caller, with bursts of twice as many.</summary>
    public int RequestsPerSecond { get; init; }

    public TimeSpan Lease { get; init; }

    /// <summary>
    /// How long a step waits for a free slot before another must give way to it, and lose its work.
    /// </summary>
    public TimeSpan Patience { get; init; }

    public int MostAttempts { get; init; }

    /// <summary>A run fails when no worker has been heard from about it for this long.</summary>
    public TimeSpan Stall { get; init; }

    public TimeSpan LongestRun { get; init; }

    /// <summary>How many steps of each lane a worker runs at once.</summary>
    public int Slots { get; init; }

    /// <summary>The secret that the services show each other. It has no default.</summary>
    public string ServiceToken => Strong("SERVICE_TOKEN", Required("SERVICE_TOKEN"));

    /// <summary>What webhooks' secrets are encrypted under, the current one first.</summary>
    public IEnumerable<string> WebhookKeys =>
        (Text("WEBHOOK_KEYS")?.Split(',', StringSplitOptions.TrimEntries) ?? []).Select(key =>
            Strong("WEBHOOK_KEYS", key)
        );

    /// <summary>
    /// Where workers find Runs. An address with no scheme follows this service's own TLS setting,
    /// so that one setting turns TLS on everywhere.
    /// </summary>
    public string RunsAddresses
    {
        get
        {
            string scheme = Text("TLS_CERTIFICATE") is null ? "http" : "https";
            IEnumerable<string> addresses = Required("RUNS_URL")
                .Split(',', StringSplitOptions.TrimEntries)
                .Select(address => address.Contains("://") ? address : $"{scheme}://{address}");
            return string.Join(',', addresses);
        }
    }

    public static ServerSettings FromEnvironment() => new(Environment.GetEnvironmentVariable);

    /// <param name="name">Without its SHOCK_.</param>
    public string? Text(string name) =>
        variable($"SHOCK_{name}") is { Length: > 0 } value ? value : null;

    public string Required(string name) =>
        Text(name)
        ?? throw new SettingException(
            $"SHOCK_{name} is not set. docs/operations.md says what it should hold."
        );

    private static string Strong(string name, string secret) =>
        secret.Length >= LeastSecretLength
            ? secret
            : throw new SettingException(
                $"SHOCK_{name} must have at least {LeastSecretLength} "
                    + "characters. Make one with: openssl rand -hex 32"
            );

    private double Number(string name, double standard, double least, double most)
    {
        if (Text(name) is not { } text)
        {
            return standard;
        }

        return
            double.TryParse(text, CultureInfo.InvariantCulture, out double value)
            && value >= least
            && value <= most
            ? value
            : throw new SettingException($"SHOCK_{name} must be a number from {least} to {most}.");
    }
}

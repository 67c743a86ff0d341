using System.Diagnostics;
using DotNet.Testcontainers.Containers;
using Npgsql;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Tests.Support;
using Testcontainers.PostgreSql;
using Testcontainers.RabbitMq;

namespace ShockPlatform.Tests.Services;

// Leases are short here, so these tests have the processors to themselves.
[CollectionDefinition(nameof(Stack), DisableParallelization = true)]
public sealed class StackDefinition : ICollectionFixture<Stack>;

/// <summary>
/// Two instances of Runs and two of Simulation, the other three services, PostgreSQL and RabbitMQ.
/// The two servers are those of SHOCK_STACK_DATABASE and SHOCK_STACK_BROKER, else containers if
/// SHOCK_TEST_CONTAINERS is set, else local ones.
/// </summary>
public sealed class Stack : IAsyncLifetime, IDisposable
{
    private readonly Sandbox folder = new();
    private readonly List<IContainer> containers = [];
    private readonly Dictionary<string, string> settings = new()
    {
        ["SHOCK_STACK_BIN"] = Path.GetFullPath("../..", AppContext.BaseDirectory),
        ["SHOCK_STACK_RUNS"] = "2",
        ["SHOCK_STACK_SIMULATORS"] = "2",
        ["SHOCK_LEASE_SECONDS"] = "5",
        ["SHOCK_MAX_ATTEMPTS"] = "6",
        ["SHOCK_WORKER_SLOTS"] = "2",
        ["SHOCK_GIVE_WAY_SECONDS"] = "1",
        ["SHOCK_OIDC_AUDIENCE"] = "shock",
        ["SHOCK_OIDC_GROUP_ROLES"] = """{"Credit Risk": ["mapped:analyst", "auditor"]}""",
        ["OTEL_EXPORTER_OTLP_PROTOCOL"] = "http/protobuf",
        ["OTEL_BSP_SCHEDULE_DELAY"] = "500",
        ["OTEL_METRIC_EXPORT_INTERVAL"] = "3000",
    };

    internal Neighbours Neighbours { get; } = new();

    public string Server => $"{Address("runs", "grpc")},{Address("runs-2", "grpc")}";

    public string Token => Config("token");

    public string ServiceToken => Config("service_token");

    public string Broker =>
        Config("broker") is { Length: > 0 } given
            ? given
            : $"amqp://shock:{Config("password")}@127.0.0.1:{Config("amqp_port")}/";

    public string Database =>
        Config("database") is { Length: > 0 } given
            ? given
            : $"Host=127.0.0.1;Port={Config("postgres_port")};Database=postgres;Username=shock;Password={Config("password")}";

    public async Task InitializeAsync()
    {
        settings["SHOCK_OIDC_ISSUER"] = settings["OTEL_EXPORTER_OTLP_ENDPOINT"] =
            await Neighbours.Start();
        if (Environment.GetEnvironmentVariable("SHOCK_TEST_CONTAINERS") is { Length: > 0 })
        {
            await StartContainers();
        }

        await Up();
    }

    public async Task DisposeAsync()
    {
        await Script("down");
        await Task.WhenAll(containers.Select(container => container.DisposeAsync().AsTask()));
        await Neighbours.DisposeAsync();
    }

    public void Dispose()
    {
        if (new DirectoryInfo(folder.PathOf("postgres")).LinkTarget is { } elsewhere)
        {
            Directory.Delete(elsewhere, recursive: true);
        }

        folder.Dispose();
    }

    /// <summary>Starts whatever is not running.</summary>
    public Task Up() => Script("up");

    public string Address(string service, string protocol) =>
        $"http://127.0.0.1:{Config($"{service.Replace('-', '_')}_{protocol}_port")}";

    public string Log(string service) => File.ReadAllText(folder.PathOf($"logs/{service}.log"));

    /// <summary>
    /// With no chance to clean up. A server that the tests did not start is left alone.
    /// </summary>
    public async Task Kill(string name)
    {
        if (File.Exists(folder.PathOf($"pids/{name}")))
        {
            string id = File.ReadAllText(folder.PathOf($"pids/{name}")).Trim();
            Sandbox.Signal(int.Parse(id, provider: null), "KILL");
            await Sandbox.Until(
                () =>
                    !Directory.Exists($"/proc/{id}/fd")
                    || Directory.GetFileSystemEntries($"/proc/{id}/fd").Length == 0,
                $"{name} to die"
            );
        }
    }

    internal Session Connect(string token = null, string server = null, string workspace = null) =>
        new(
            Connection.To(
                server ?? Server,
                token ?? Token,
                null,
                TimeSpan.FromMinutes(3),
                workspace
            ),
            default
        );

    internal Task<RabbitMQ.Client.IConnection> ConnectToBroker() =>
        new RabbitMQ.Client.ConnectionFactory
        {
            Uri = new Uri(Broker),
            VirtualHost = "/",
        }.CreateConnectionAsync();

    internal string KeyFor(string holder, Role role)
    {
        using Session admin = Connect();
        return admin
            .Keys(
                (keys, options) =>
                    keys.CreateKeyAsync(new() { Holder = holder, Roles = { role } }, options)
            )
            .Token;
    }

    internal Task<Outcome> Shock(params string[] arguments) =>
        Sandbox.Finish(Sandbox.Start(arguments, ("SHOCK_SERVER", Server), ("SHOCK_TOKEN", Token)));

    /// <summary>An empty database on the same server, which no service uses.</summary>
    public string NewDatabase()
    {
        string name = $"test_{Guid.NewGuid():N}";
        using var connection = new NpgsqlConnection($"{Database};Pooling=false");
        connection.Open();
        new NpgsqlCommand($"CREATE DATABASE {name}", connection).ExecuteNonQuery();
        return new NpgsqlConnectionStringBuilder(Database)
        {
            Database = name,
            ConnectionIdleLifetime = 10,
            ConnectionPruningInterval = 5,
        }.ToString();
    }

    private string Config(string name)
    {
        string value = File.ReadLines(folder.PathOf("config"))
            .Single(line => line.StartsWith($"stack_{name}=", StringComparison.Ordinal))
            .Split('=', 2)[1];
        return value == "''"
            ? ""
            : System.Text.RegularExpressions.Regex.Replace(value, @"\\(.)", "$1");
    }

    // Building a container already looks for a Docker socket, so this is reached only on request.
    private async Task StartContainers()
    {
        PostgreSqlContainer postgres = new PostgreSqlBuilder("postgres:15").Build();
        RabbitMqContainer rabbit = new RabbitMqBuilder("rabbitmq:4").Build();
        containers.AddRange([postgres, rabbit]);
        await Task.WhenAll(postgres.StartAsync(), rabbit.StartAsync());
        settings["SHOCK_STACK_DATABASE"] = postgres.GetConnectionString();
        settings["SHOCK_STACK_BROKER"] = rabbit.GetConnectionString();
    }

    private async Task Script(string verb)
    {
        var start = new ProcessStartInfo(
            Path.Combine(Sandbox.Repository, "deploy", "local-stack"),
            [verb, folder.Root]
        )
        {
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        settings.ToList().ForEach(setting => start.Environment[setting.Key] = setting.Value);
        Outcome outcome = await Sandbox.Finish(Process.Start(start));
        Assert.True(outcome.Code == 0, outcome.Error);
    }
}

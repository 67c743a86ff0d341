using System.Diagnostics;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Npgsql;
using RabbitMQ.Client;
using RabbitMQ.Client.Exceptions;
using ShockPlatform.Bus;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Postgres;
using ShockPlatform.Tests.Coordination;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

[Collection(nameof(Stack))]
public sealed class SetUpTests(Stack stack) : IDisposable
{
    private readonly Sandbox sandbox = new();
    private Process runs;

    public void Dispose()
    {
        runs?.Kill();
        runs?.WaitForExit();
        runs?.Dispose();
        sandbox.Dispose();
    }

    [Fact]
    public async Task Runs_starts_during_a_backup_over_TLS_13_and_makes_its_exchange_before_any_run()
    {
        string database = stack.NewDatabase();
        PostgresStore.Open(database);

        // What pg_dump holds for as long as it runs.
        using var backup = new NpgsqlConnection($"{database};Pooling=false");
        backup.Open();
        new NpgsqlCommand(
            """BEGIN; LOCK "__EFMigrationsHistory" IN ACCESS SHARE MODE""",
            backup
        ).ExecuteNonQuery();

        await using IConnection broker = await stack.ConnectToBroker();
        await (await broker.CreateChannelAsync()).ExchangeDeleteAsync(RabbitBus.FinishedExchange);
        using X509Certificate2 certificate = SelfSigned();
        using var proxy = new SecureProxy(new Uri(stack.Broker), certificate);
        StartRuns(
            ("SHOCK_DATABASE", database),
            ("SHOCK_BROKER", proxy.Address),
            ("SSL_CERT_FILE", sandbox.Write("authority.pem", certificate.ExportCertificatePem()))
        );

        await Sandbox.Until(() => HasExchange(broker).GetAwaiter().GetResult(), "the exchange");
    }

    [Fact]
    public async Task Behind_PgBouncer_instances_migrate_together_leave_no_lock_and_run_a_job()
    {
        string database = stack.NewDatabase();
        using var pooler = new Pooler(database);
        await pooler.Listening;

        await Task.WhenAll(
            Enumerable.Range(0, 2).Select(_ => Task.Run(() => PostgresStore.Open(pooler.Database)))
        );
        using var rig = new Rig(pooler.Database);

        Assert.Equal(RunState.Succeeded, (await rig.Finish(Calls.SmallJob)).State);
        Assert.Empty(
            PostgresStore
                .Open(database)
                .Read(ledger =>
                    ledger
                        .Query(
                            $"""
                            SELECT objid::text FROM pg_locks JOIN pg_database ON oid = database
                            WHERE locktype = 'advisory' AND datname = current_database()
                            """,
                            row => row.GetString(0)
                        )
                        .ToList()
                )
        );
    }

    [Fact]
    public async Task The_operators_service_name_and_sampler_hold()
    {
        const string Unsampled = "0af7651916cd43dd8448eb211c80319c";
        await using var collector = new Neighbours();
        int port = StartRuns(
            ("SHOCK_DATABASE", stack.NewDatabase()),
            ("OTEL_EXPORTER_OTLP_ENDPOINT", await collector.Start()),
            ("OTEL_EXPORTER_OTLP_PROTOCOL", "http/protobuf"),
            ("OTEL_BSP_SCHEDULE_DELAY", "100"),
            ("OTEL_SERVICE_NAME", "capital-runs"),
            ("OTEL_TRACES_SAMPLER", "always_on")
        );
        using var http = new HttpClient();
        http.DefaultRequestHeaders.Add("traceparent", $"00-{Unsampled}-b7ad6b7169203331-00");
        while (
            await Record.ExceptionAsync(() => http.GetAsync($"http://127.0.0.1:{port}/v1/runs"))
                is not null
        )
        {
            Assert.False(runs.HasExited);
            await Task.Delay(100);
        }

        // The default sampler would follow the caller, who asks for no trace.
        byte[] Traces() =>
            [
                .. collector
                    .Exports.Where(export => export.Signal == "traces")
                    .SelectMany(export => export.Body),
            ];
        await Sandbox.Until(
            () => Traces().AsSpan().IndexOf(Convert.FromHexString(Unsampled)) >= 0,
            "the trace"
        );
        string text = Encoding.UTF8.GetString(Traces());
        Assert.Contains("capital-runs", text);
        Assert.DoesNotContain("shock-runs", text);
        Assert.DoesNotContain("Outbox", text);
    }

    [Theory]
    [InlineData("", 25)]
    [InlineData(";MaxPoolSize=100", 100)]
    public void The_pool_is_small_unless_it_is_set(string setting, int size)
    {
        string opened = PostgresStore
            .Open(stack.NewDatabase() + setting)
            .Read(context => context.Database.GetConnectionString());
        Assert.Equal(size, new NpgsqlConnectionStringBuilder(opened).MaxPoolSize);
    }

    [Theory]
    [InlineData("", "http://runs:8081,https://other:1")]
    [InlineData("tls.crt", "https://runs:8081,https://other:1")]
    public void An_address_with_no_scheme_follows_the_TLS_setting(
        string certificate,
        string addresses
    )
    {
        var variables = new Dictionary<string, string>
        {
            ["SHOCK_RUNS_URL"] = "runs:8081, https://other:1",
            ["SHOCK_TLS_CERTIFICATE"] = certificate,
        };
        Assert.Equal(addresses, new ServerSettings(variables.GetValueOrDefault).RunsAddresses);
    }

    private static async Task<bool> HasExchange(IConnection broker)
    {
        await using IChannel channel = await broker.CreateChannelAsync().ConfigureAwait(false);
        try
        {
            await channel
                .ExchangeDeclarePassiveAsync(RabbitBus.FinishedExchange)
                .ConfigureAwait(false);
            return true;
        }
        catch (OperationInterruptedException)
        {
            return false;
        }
    }

    private static X509Certificate2 SelfSigned()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=localhost", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("localhost");
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(
            DateTimeOffset.UtcNow.AddDays(-1),
            DateTimeOffset.UtcNow.AddDays(1)
        );
    }

    // Gives its REST port.
    private int StartRuns(params (string Name, string Value)[] settings)
    {
        int port = Sandbox.FreePort();
        const string Program =
            "../../ShockPlatform.Services.Runs/release/ShockPlatform.Services.Runs.dll";
        var start = new ProcessStartInfo(
            "dotnet",
            [Path.GetFullPath(Program, AppContext.BaseDirectory)]
        )
        {
            RedirectStandardError = true,
            Environment =
            {
                ["SHOCK_SERVICE_TOKEN"] = stack.ServiceToken,
                ["SHOCK_BROKER"] = stack.Broker,
                ["SHOCK_HTTP_PORT"] = $"{port}",
                ["SHOCK_GRPC_PORT"] = "0",
            },
        };
        Array.ForEach(settings, setting => start.Environment[setting.Name] = setting.Value);
        runs = Process.Start(start);
        runs.BeginErrorReadLine();
        return port;
    }
}

using System.Diagnostics;
using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Grpc.Core;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Tests.Support;
using static ShockPlatform.Tests.Support.Sandbox;

namespace ShockPlatform.Tests.Cli;

public sealed class ServeTests : IDisposable
{
    private readonly Sandbox sandbox = new();
    private Process server;
    private string rest,
        grpc;

    public void Dispose()
    {
        server?.Kill();
        server?.WaitForExit();
        server?.Dispose();
        sandbox.Dispose();
    }

    [Theory]
    [InlineData("KILL")]
    [InlineData("TERM")]
    public async Task An_unfinished_run_goes_on_after_a_restart(string signal)
    {
        string job = Calls.Shards(20);
        Serve();
        using Session before = Connect();
        string id = before.Submit(job).Id;
        await Until(() =>
        {
            // On a busy machine a whole run can pass between two looks. An ended run shows no
            // progress.
            Run run = before.Get(id);
            id = run.State == RunState.Succeeded ? before.Submit(job).Id : id;
            return run.Progress?.Share > 0;
        });
        Signal(server.Id, signal);
        await server.WaitForExitAsync();
        Assert.Equal(signal == "TERM" ? 0 : 137, server.ExitCode);

        Serve();
        using Session after = Connect();
        Assert.Equal(sandbox.Run(job).ResultDigest, after.Watch(id)[^1].ResultDigest);
        Assert.Contains(
            "Another 'shock serve'",
            Shock("serve", "--store", sandbox.Store, "--http-port", "0", "--grpc-port", "0").Error
        );
        Assert.Equal(0, Shock("verify", "--server", rest).Code);
    }

    [Fact]
    public async Task An_open_server_answers_this_machine_but_not_a_web_page()
    {
        Serve();
        using var http = new HttpClient();
        async Task<HttpStatusCode> Status(string header, string value) =>
            (
                await http.SendAsync(
                    new HttpRequestMessage(HttpMethod.Get, $"{rest}/v1/runs")
                    {
                        Headers = { { header, value } },
                    }
                )
            ).StatusCode;
        Assert.Equal(HttpStatusCode.OK, await Status("Origin", rest));
        Assert.Equal(HttpStatusCode.Unauthorized, await Status("Origin", "http://page.example"));
        Assert.Equal(HttpStatusCode.Unauthorized, await Status("Host", "page.example"));
    }

    [Fact]
    public async Task Limits_on_upload_cost_and_rate_give_clear_refusals()
    {
        Serve(
            [],
            ("SHOCK_MAX_UPLOAD_BYTES", "1000"),
            ("SHOCK_MAX_DRAWS", "1e6"),
            ("SHOCK_MAX_REQUESTS_PER_SECOND", "5")
        );
        Assert.Equal(
            new Outcome(
                2,
                "",
                "error: The upload is larger than this server's limit of 1,000 bytes.\n"
            ),
            Shock("run", Example("loan-book.yaml"), "--server", grpc)
        );
        Assert.Contains(
            "past this server's limit of 1.0e6",
            Shock("run", Example("dice.yaml"), "--method", "simulation", "--server", grpc).Error
        );

        using var http = new HttpClient();
        HttpResponseMessage[] burst = await Task.WhenAll(
            Enumerable
                .Range(0, 100)
                .Select(_ =>
                    http.PostAsync($"{rest}/v1/tables", new ByteArrayContent(new byte[2000]))
                )
        );
        Assert.Contains(burst, answer =>
            answer is { StatusCode: HttpStatusCode.TooManyRequests, Headers.RetryAfter: not null }
        );
        Assert.All(burst, answer => Assert.Contains((int)answer.StatusCode, new[] { 413, 429 }));
    }

    // The client sends its whole body before it reads the answer, so a server that closes early is
    // never heard.
    [Theory]
    [InlineData("tables", false)]
    [InlineData("tables", true)]
    [InlineData("runs", false)]
    [InlineData("runs", true)]
    public async Task A_body_far_past_the_limit_gets_its_refusal_and_keeps_the_connection(
        string route,
        bool isChunked
    )
    {
        Serve([], ("SHOCK_MAX_UPLOAD_BYTES", "1000"));
        int connections = 0;
        using var http = new HttpClient(
            new SocketsHttpHandler
            {
                PlaintextStreamFilter = (connection, _) =>
                {
                    connections++;
                    return ValueTask.FromResult(connection.PlaintextStream);
                },
            }
        );
        foreach (int megabytes in new[] { 30, 5 })
        {
            using var request = new HttpRequestMessage(HttpMethod.Post, $"{rest}/v1/{route}")
            {
                Content = new ByteArrayContent(new byte[megabytes << 20]),
            };
            request.Headers.TransferEncodingChunked = isChunked;
            Assert.Equal(
                HttpStatusCode.RequestEntityTooLarge,
                (await http.SendAsync(request)).StatusCode
            );
        }

        Assert.Equal(1, connections);
    }

    [Fact]
    public void With_TLS_and_tokens_only_a_trusting_client_with_a_key_gets_in()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest("CN=shock-test", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddIpAddress(IPAddress.Loopback);
        request.CertificateExtensions.Add(names.Build());
        string certificate = sandbox.Write(
            "certificate.pem",
            request
                .CreateSelfSigned(
                    DateTimeOffset.UtcNow.AddDays(-1),
                    DateTimeOffset.UtcNow.AddDays(1)
                )
                .ExportCertificatePem()
        );
        string token = Shock("keys", "create", "risk system", "analyst", "--store", sandbox.Store)
            .Output.Trim();
        Serve(
            ["--require-token"],
            ("SHOCK_TLS_CERTIFICATE", certificate),
            ("SHOCK_TLS_KEY", sandbox.Write("key.pem", key.ExportPkcs8PrivateKeyPem()))
        );

        using Session trusting = Connect(token, certificate),
            keyless = Connect(null, certificate),
            wary = Connect(token);
        Assert.StartsWith("https://", grpc);
        Assert.Equal(
            RunState.Succeeded,
            trusting.Watch(trusting.Submit(Calls.SmallJob).Id)[^1].State
        );
        Assert.Equal(
            StatusCode.Unauthenticated,
            Assert.Throws<RpcException>(() => keyless.Submit(Calls.SmallJob)).StatusCode
        );
        Assert.Contains(
            "certificate",
            Assert.Throws<RpcException>(() => wary.Submit(Calls.SmallJob)).Message
        );
    }

    [Fact]
    public async Task Stopping_the_command_line_cancels_its_run_on_the_server()
    {
        Serve();
        using Session api = Connect();
        using var stop = new CancellationTokenSource();
        Task<Outcome> command = Task.Run(() =>
            Shock(
                stop.Token,
                "run",
                sandbox.Write("job.yaml", Calls.Shards(1000)),
                "--server",
                grpc
            )
        );
        IList<Run> Runs() => api.Runs((runs, options) => runs.ListRunsAsync(new(), options)).Runs;
        await Until(() => Runs() is [var run] && api.Get(run.Id).Progress?.Share > 0);
        await stop.CancelAsync();
        Assert.Equal(new Outcome(1, "", "error: Cancelled.\n"), await command);
        Assert.Equal(RunState.Cancelled, Runs()[0].State);
    }

    [Fact]
    public void There_is_no_default_secret() =>
        Assert.All(new[] { null, "short" }, token =>
            Assert.Throws<SettingException>(() =>
                new ServerSettings(name =>
                    name == "SHOCK_SERVICE_TOKEN" ? token : null
                ).ServiceToken
            )
        );

    private Session Connect(string token = null, string authority = null) =>
        new(Connection.To(grpc, token, authority, TimeSpan.FromMinutes(1)), default);

    private void Serve(string[] flags = null, params (string, string)[] environment)
    {
        server = Start(
            [
                "serve",
                "--store",
                sandbox.Store,
                "--http-port",
                "0",
                "--grpc-port",
                "0",
                .. flags ?? [],
            ],
            environment
        );
        server.BeginErrorReadLine();
        rest = server.StandardOutput.ReadLine()["REST ".Length..];
        grpc = server.StandardOutput.ReadLine()["gRPC ".Length..];
    }
}

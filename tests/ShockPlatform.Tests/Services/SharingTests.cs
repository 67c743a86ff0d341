using System.Text.Json;
using RabbitMQ.Client;
using ShockPlatform.Bus;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Postgres;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

[Collection(nameof(Stack))]
public sealed class SharingTests(Stack stack) : IDisposable
{
    // One analytic step of many minutes.
    private static readonly string Hog =
        "{name: hog, method: analytic, analytic: {tolerance: 1e-6}, model: {collective: {units: ["
        + string.Join(
            ',',
            Enumerable
                .Range(0, 1000)
                .Select(i =>
                    $$"""{name: u{{i}}, frequency: {poisson: {mean: 50} }, severity: {lognormal: {mu: 0, sigma: 1.5{{i:000}} } } }"""
                )
        )
        + "]}}}";

    private readonly Session api = stack.Connect();

    public void Dispose() => api.Dispose();

    [Fact]
    public async Task Two_hogs_hold_up_neither_a_small_job_nor_another_callers_large_one()
    {
        using Session hog = stack.Connect(stack.KeyFor("hog", Role.Analyst));
        List<string> open = [hog.Submit(Hog).Id, hog.Submit(Hog).Id];
        try
        {
            await Sandbox.Until(
                () => open.TrueForAll(id => !api.Get(id).Queued),
                "the hogs to start"
            );
            Assert.Equal(RunState.Succeeded, hog.Watch(hog.Submit(Calls.SmallJob).Id)[^1].State);

            open.Add(api.Submit(Hog).Id);
            await Sandbox.Until(() => !api.Get(open[2]).Queued, "a hog to give way");
            string waiting = Assert.Single(open, id => api.Get(id).Queued);
            Assert.Matches(
                $"{waiting[..8]} .* queued ",
                (await stack.Shock("runs", "--state", "queued")).Output
            );
            Assert.All(open, id => Assert.Equal(RunState.Running, api.Get(id).State));
        }
        finally
        {
            open.ForEach(id =>
                api.Runs((runs, options) => runs.CancelRunAsync(new() { Id = id }, options))
            );
        }
    }

    [Fact]
    public async Task An_approval_reaches_the_broker_the_event_stream_and_a_webhook()
    {
        await using var listener = new WebhookListener();
        await using IConnection broker = await stack.ConnectToBroker();
        await using IChannel channel = await broker.CreateChannelAsync();
        string queue = (await channel.QueueDeclareAsync()).QueueName;
        await channel.QueueBindAsync(queue, RabbitBus.EventsExchange, "");
        using var http = new HttpClient { BaseAddress = new Uri(stack.Address("runs", "http")) };
        http.DefaultRequestHeaders.Authorization = new("Bearer", stack.Token);
        (
            await http.PostAsync(
                "/v1/webhookOrigins:allow",
                new StringContent($$"""{"origin": "{{listener.Origin}}"}""")
            )
        ).EnsureSuccessStatusCode();
        string secret = (
            await stack.Shock(
                "webhooks",
                "create",
                "signed",
                listener.Origin,
                "--event",
                "run.approved"
            )
        ).Output.Trim();

        Assert.DoesNotContain(
            secret,
            PostgresStore
                .Open(stack.Database)
                .Read(ledger => ledger.Webhooks.Select(row => row.Secret).ToList())
        );
        using Session analyst = stack.Connect(stack.KeyFor("announcer", Role.Analyst));
        string id = analyst
            .Runs(
                (runs, options) =>
                    runs.SubmitRunAsync(
                        new()
                        {
                            Input = new() { Text = Calls.SmallJob },
                            AsOf = "2026-09-30",
                        },
                        options
                    )
            )
            .Id;
        analyst.Watch(id);
        api.Audit((audit, options) => audit.ApproveRunAsync(new() { Id = id }, options));

        await Sandbox.Until(() => !listener.Received.IsEmpty, "the webhook");
        (await http.DeleteAsync("/v1/webhooks/signed")).EnsureSuccessStatusCode();
        WebhookListener.Delivery posted = listener.Received.First();
        Assert.Equal(
            ("shock.run.approved", id, "2026-09-30"),
            (posted.Type, posted.Data("runId"), posted.Data("asOf"))
        );
        Assert.True(posted.IsSignedWith(secret));

        JsonElement message = default;
        await Sandbox.Until(
            () =>
                channel.BasicGetAsync(queue, autoAck: true).GetAwaiter().GetResult() is { } next
                && (message = JsonDocument.Parse(next.Body.ToArray()).RootElement)
                    .GetProperty("type")
                    .GetString() == "run.approved"
                && message.GetProperty("runId").GetString() == id,
            "the event"
        );
        Assert.Equal("small", message.GetProperty("name").GetString());

        long sequence = api.Entries(id).Single(entry => entry.Action == "approved").Sequence;
        using var stream = new StreamReader(
            await http.GetStreamAsync($"/v1/events?afterSequence={sequence - 1}")
        );
        EventDetail detail = AuditEntry.Parser.ParseJson(await stream.ReadLineAsync()).Event;
        Assert.Equal(
            ("run.approved", "small", "2026-09-30"),
            (detail.Type, detail.Name, detail.AsOf)
        );
    }
}

using System.Text.Json;
using Google.Protobuf.WellKnownTypes;
using RabbitMQ.Client;
using ShockPlatform.Bus;
using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Tests.Coordination;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

/// <summary>The schedulers of the running instances.</summary>
[Collection(nameof(Stack))]
public sealed class SchedulerTests(Stack stack)
{
    [Fact]
    public async Task Skipped_and_failed_firings_reach_the_broker_and_the_stream_and_a_retry_takes_the_late_data()
    {
        using var team = new Team(stack);
        ApiKey key = team.Key("ann", Role.Analyst);
        Session ann = team.With(key);
        ann.SaveLoans("a,100,0.5", asOf: "2020-01-01");
        ann.SaveJobText(ScheduleCalls.BookJob);
        await using IConnection broker = await stack.ConnectToBroker();
        await using IChannel channel = await broker.CreateChannelAsync();
        string queue = (await channel.QueueDeclareAsync()).QueueName;
        await channel.QueueBindAsync(queue, RabbitBus.EventsExchange, "");

        // Saved a day ago, and due once since.
        DateTime due = DateTime.UtcNow.AddHours(-12);
        string asOf = $"{due:yyyy-MM-dd}";
        string cron = $"0 {due.Hour} * * *";
        using var yesterday = new Rig(stack.Database) { Now = DateTimeOffset.UtcNow.AddDays(-1) };
        Session earlier = yesterday.As("ann", Roles.Analyst, team.Name);
        earlier.SaveTimed(
            new()
            {
                Name = "skipping",
                Cron = cron,
                Missed = MissedPolicy.Skip,
            }
        );
        earlier.SaveTimed(
            new()
            {
                Cron = cron,
                WaitForData = new Duration { Seconds = 60 },
            }
        );

        string[] expected =
        [
            $"firing.failed job {asOf} timed",
            $"firing.skipped job {asOf} skipping",
        ];
        SortedSet<string> published = [];
        await Sandbox.Until(() => TakeEvents() == expected.Length, "both firings' events");
        using HttpClient rest = team.Rest(key.Token);
        using var stream = new StreamReader(await rest.GetStreamAsync("/v1/events"));
        string[] streamed =
        [
            Summary(await stream.ReadLineAsync()),
            Summary(await stream.ReadLineAsync()),
        ];

        Assert.Equal(expected, published);
        Assert.Equal(expected, streamed.Order());
        ann.SaveLoans("a,200,0.5", asOf);
        string id = ann.RetryFiring().RunId;
        Assert.Equal(RunState.Succeeded, ann.Watch(id)[^1].State);
        Assert.Contains(ann.Lineage(id).Inputs, input => input.Name == "book@2");

        int TakeEvents()
        {
            while (channel.BasicGetAsync(queue, autoAck: true).GetAwaiter().GetResult() is { } next)
            {
                PlatformEvent heard = JsonSerializer.Deserialize<PlatformEvent>(
                    next.Body.Span,
                    JsonSerializerOptions.Web
                );
                if (heard.Workspace == team.Name)
                {
                    published.Add($"{heard.Type} {heard.Name} {heard.AsOf} {heard.Schedule}");
                }
            }

            return published.Count;
        }
    }

    private static string Summary(string line)
    {
        EventDetail about = AuditEntry.Parser.ParseJson(line).Event;
        return $"{about.Type} {about.Name} {about.AsOf} {about.Schedule}";
    }
}

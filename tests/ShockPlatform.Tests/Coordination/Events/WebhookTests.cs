using ShockPlatform.Cli;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Events;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Coordination.Events;

public sealed class EmbeddedWebhookTests() : WebhookTests(new Rig());

public abstract class WebhookTests(Rig rig) : IDisposable
{
    public void Dispose()
    {
        rig.Dispose();
        GC.SuppressFinalize(this);
    }

    [Fact]
    public async Task Failed_and_skipped_firings_are_announced_once_and_posted_until_they_are_taken()
    {
        await using var listener = new WebhookListener { Status = 500 };
        await rig.Finish(Calls.SmallJob);
        Allow(listener.Origin);
        string secret = Create($"{listener.Origin}/hook").Secret;
        rig.Api.SaveLoans("a,100,0.5");
        rig.Api.SaveJobText(ScheduleCalls.BookJob);
        rig.Api.SaveLoans("a,100,50", force: true);
        rig.Api.SaveTimed(new Schedule { Cron = "0 6 * * *", Missed = MissedPolicy.Skip });
        rig.Now += TimeSpan.FromHours(30);
        rig.Platform.Scheduler.FireDue(default);

        Parallel.For(0, 2, _ => rig.Platform.Events.Relay());
        await rig.Take();
        Assert.Equal(
            [
                "run.finished small  ",
                "firing.skipped job 2026-01-01 timed",
                "firing.failed job 2026-01-02 timed",
            ],
            rig.Announced.OrderBy(one => one.Sequence)
                .Select(one => $"{one.Type} {one.Name} {one.AsOf} {one.Schedule}")
        );

        await Task.WhenAll(Send(), Send());
        Assert.Equal(2, listener.Received.Count);
        Assert.Equal(
            (2, "It answered with the status 500.", ""),
            (Listed().Pending, Listed().LastFailure, Listed().Secret)
        );
        listener.Status = 200;
        rig.Now += TimeSpan.FromMinutes(1);
        await Send();
        Assert.Equal((0, ""), (Listed().Pending, Listed().LastFailure));
        Assert.Equal(
            [2, 2],
            listener.Received.CountBy(delivery => delivery.Id).Select(count => count.Value)
        );
        Assert.All(listener.Received, delivery => Assert.True(delivery.IsSignedWith(secret)));
        Assert.StartsWith(
            "book@2:2: pd",
            listener
                .Received.First(delivery => delivery.Type == "shock.firing.failed")
                .Data("failure")
        );
    }

    [Fact]
    public async Task Nothing_connects_to_an_origin_that_is_not_allowed_or_hears_of_another_workspace()
    {
        await using var forbidden = new WebhookListener();
        await using var allowed = new WebhookListener { Status = 307, Location = forbidden.Origin };
        Allow(allowed.Origin);
        Assert.Equal(
            "ORIGIN_NOT_ALLOWED",
            Assert.Throws<RefusedException>(() => Create(forbidden.Origin)).Reason
        );
        Assert.Throws<BadInputException>(() =>
            Create($"{allowed.Origin}@{new Uri(forbidden.Origin).Authority}")
        );
        Assert.Throws<BadInputException>(() => Allow($"{forbidden.Origin}/path"));
        Create(allowed.Origin);

        using var team = new Session(
            rig.Platform.Connect(
                new Caller("other", Roles.People)
                {
                    Workspace = "team",
                    Grants = Grants.None.With("team", Roles.People),
                }
            ),
            default
        );
        Assert.Throws<RefusedException>(() =>
            team.Webhooks(
                (api, options) => api.AllowOriginAsync(new() { Origin = forbidden.Origin }, options)
            )
        );
        Assert.Empty(
            team.Webhooks((api, options) => api.ListWebhooksAsync(new(), options)).Webhooks
        );
        team.Submit(Calls.SmallJob);
        Run own = await rig.Finish(Calls.SmallJob);
        rig.Platform.Events.Relay();
        await Send();

        // What is already due stops too, and is given up in the end.
        rig.Api.Webhooks(
            (api, options) => api.DisallowOriginAsync(new() { Origin = allowed.Origin }, options)
        );
        for (int attempt = 1; attempt < WebhookSender.MostAttempts; attempt++)
        {
            rig.Now += TimeSpan.FromDays(1);
            await Send();
        }

        Assert.Equal(own.Id, Assert.Single(allowed.Received).Data("runId"));
        Assert.Equal(0, forbidden.Connections);
        Assert.Equal(0, Listed().Pending);
        Assert.EndsWith("is no longer allowed.", rig.Api.Entries("webhook hook")[^1].Detail);
    }

    [Fact]
    public async Task A_secret_is_stored_encrypted_and_outlives_a_change_of_keys()
    {
        string token = new('t', 32);
        string key = new('k', 32);
        await using var listener = new WebhookListener();
        Allow(listener.Origin);
        string secret = Create(listener.Origin).Secret;
        LedgerDatabase database = rig.Platform.Database;
        var before = new WebhookSecrets(rig.Settings, token);
        var during = new WebhookSecrets(
            new ServerSettings(name => name == "SHOCK_WEBHOOK_KEYS" ? key : null),
            token
        );
        var after = new WebhookSecrets(rig.Settings, key);

        before.Renew(database);
        Assert.DoesNotContain(
            secret[^20..],
            database.Read(ledger => ledger.Webhooks.Single().Secret)
        );
        during.Renew(database);
        before.Renew(database);
        await rig.Finish(Calls.SmallJob);
        rig.Platform.Events.Relay();

        await new WebhookSender(database, before).Send(default);
        Assert.Contains("SHOCK_WEBHOOK_KEYS", Listed().LastFailure);
        rig.Now += TimeSpan.FromMinutes(1);
        await new WebhookSender(database, after).Send(default);
        Assert.True(Assert.Single(listener.Received).IsSignedWith(secret));
    }

    private Task<int> Send() => Task.Run(() => rig.Platform.Deliveries.Send(default));

    private void Allow(string origin) =>
        rig.Api.Webhooks(
            (api, options) => api.AllowOriginAsync(new() { Origin = origin }, options)
        );

    private Webhook Create(string url) =>
        rig.Api.Webhooks(
            (api, options) => api.CreateWebhookAsync(new() { Name = "hook", Url = url }, options)
        );

    private Webhook Listed() =>
        rig.Api.Webhooks((api, options) => api.ListWebhooksAsync(new(), options)).Webhooks.Single();
}

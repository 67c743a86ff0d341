using System.Text;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using StandardWebhooks;

namespace ShockPlatform.Coordination.Events;

/// <summary>
/// Posts the deliveries that are due, each until it is taken or has been tried for about two days.
/// </summary>
internal sealed class WebhookSender(LedgerDatabase database, WebhookSecrets secrets)
{
    public const int MostAttempts = 15;

    // Of one webhook in one turn, so that a dead one's backlog does not hold up the others.
    private const int Batch = 20;

    private static readonly TimeSpan LongestCall = TimeSpan.FromSeconds(10);

    // Each pause is three times the last. The first outlasts a call, so that no two attempts
    // overlap.
    private static readonly TimeSpan FirstPause = TimeSpan.FromSeconds(15);
    private static readonly TimeSpan LongestPause = TimeSpan.FromHours(6);

    private static readonly Lazy<HttpClient> Local = new(() => Client(useProxy: false));
    private static readonly Lazy<HttpClient> Remote = new(() => Client(useProxy: true));

    /// <summary>Sends what is due, or waits a while.</summary>
    public async Task Dispatch(CancellationToken stopping)
    {
        if (await Send(stopping) == 0)
        {
            await Task.Delay(TimeSpan.FromSeconds(1), stopping);
        }
    }

    /// <summary>Gives the number of deliveries that were due.</summary>
    public async Task<int> Send(CancellationToken stopping)
    {
        DateTime now = database.Now;
        List<DeliveryRow> due = database.Read(ledger =>
        {
            IQueryable<DeliveryRow> all = ledger.Deliveries.Where(delivery =>
                delivery.DueTime <= now
            );
            return all.Select(delivery => delivery.WebhookId)
                .Distinct()
                .ToList()
                .SelectMany(id =>
                    all.Include(delivery => delivery.Webhook)
                        .Where(delivery => delivery.WebhookId == id)
                        .OrderBy(delivery => delivery.Sequence)
                        .Take(Batch)
                        .ToList()
                )
                .ToList();
        });
        await Task.WhenAll(
            due.Where(TryClaim)
                .Select(async delivery => Record(delivery, await Post(delivery, stopping)))
        );
        return due.Count;
    }

    // A redirect could lead anywhere, so it counts as a failure.
    private static HttpClient Client(bool useProxy) =>
        new(
            new SocketsHttpHandler
            {
                AllowAutoRedirect = false,
                UseCookies = false,
                UseProxy = useProxy,
                PooledConnectionLifetime = TimeSpan.FromMinutes(5),
            }
        )
        {
            Timeout = LongestCall,
        };

    private static IQueryable<DeliveryRow> Row(LedgerContext ledger, DeliveryRow delivery) =>
        ledger.Deliveries.Where(row =>
            row.WebhookId == delivery.WebhookId && row.Sequence == delivery.Sequence
        );

    // The next attempt is set first, so that no other instance makes this one, and a crash loses
    // nothing.
    private bool TryClaim(DeliveryRow delivery)
    {
        double pause = Math.Min(
            FirstPause.TotalSeconds * Math.Pow(3, delivery.Attempts),
            LongestPause.TotalSeconds
        );
        DateTime next = database.Now.AddSeconds(pause);
        return database.Write(ledger =>
            Row(ledger, delivery)
                .Where(row => row.Attempts == delivery.Attempts)
                .ExecuteUpdate(set =>
                    set.SetProperty(row => row.Attempts, delivery.Attempts + 1)
                        .SetProperty(row => row.DueTime, next)
                ) > 0
        );
    }

    // Gives why it failed, or nothing. The answer's body is never read.
    private async Task<string> Post(DeliveryRow delivery, CancellationToken stopping)
    {
        var url = new Uri(delivery.Webhook!.Url);
        if (!database.Read(ledger => WebhookAddresses.IsAllowed(ledger, url)))
        {
            return $"{WebhookAddresses.OriginOf(url)} is no longer allowed.";
        }

        if (secrets.Reveal(delivery.Webhook.Secret) is not { } secret)
        {
            return "Its secret is under a key that this server lacks. Add that key to "
                + "SHOCK_WEBHOOK_KEYS, or make the webhook again.";
        }

        string id = $"{delivery.WebhookId}-{delivery.Sequence}";
        DateTimeOffset now = database.Time.GetUtcNow();
        using var request = new HttpRequestMessage(HttpMethod.Post, url)
        {
            Content = new StringContent(
                delivery.Body,
                Encoding.UTF8,
                "application/cloudevents+json"
            ),
            Headers =
            {
                { "webhook-id", id },
                { "webhook-timestamp", $"{now.ToUnixTimeSeconds()}" },
                { "webhook-signature", new StandardWebhook(secret).Sign(id, now, delivery.Body) },
            },
        };
        try
        {
            using HttpResponseMessage answer = await (
                url.IsLoopback ? Local : Remote
            ).Value.SendAsync(request, HttpCompletionOption.ResponseHeadersRead, stopping);
            return answer.IsSuccessStatusCode
                ? ""
                : $"It answered with the status {(int)answer.StatusCode}.";
        }
        catch (HttpRequestException failure)
        {
            return $"It could not be reached: {failure.HttpRequestError}.";
        }
        catch (OperationCanceledException) when (!stopping.IsCancellationRequested)
        {
            return $"It did not answer within {LongestCall.TotalSeconds} seconds.";
        }
    }

    private void Record(DeliveryRow delivery, string failure) =>
        database
            .In(delivery.Webhook!.Workspace)
            .Write(ledger =>
            {
                ledger
                    .Webhooks.Where(row => row.Id == delivery.WebhookId)
                    .ExecuteUpdate(set => set.SetProperty(row => row.LastFailure, failure));
                bool isGivenUp = failure.Length > 0 && delivery.Attempts + 1 >= MostAttempts;
                if (failure.Length == 0 || isGivenUp)
                {
                    Row(ledger, delivery).ExecuteDelete();
                }

                if (isGivenUp)
                {
                    ledger.Audit(
                        "runs",
                        "delivery failed",
                        $"webhook {delivery.Webhook.Name}",
                        $"event {delivery.Sequence}: {failure}"
                    );
                }
            });
}

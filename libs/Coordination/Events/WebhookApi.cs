using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Coordination.Events;

internal sealed class WebhookApi(LedgerDatabase database, WebhookSecrets secrets)
    : WebhookService.WebhookServiceBase
{
    private const int MostWebhooks = 50;

    [Allow(Roles.Admin)]
    public override Task<AllowedOrigin> AllowOrigin(
        AllowOriginRequest request,
        ServerCallContext context
    )
    {
        string admin = PlatformAdmin(context);
        string origin = WebhookAddresses.Origin(request.Origin);
        return Task.FromResult(
            database
                .Whole()
                .WriteAlone(ledger =>
                {
                    WebhookOriginRow? row = ledger.WebhookOrigins.Find(origin);
                    if (row is null)
                    {
                        row = new WebhookOriginRow
                        {
                            Origin = origin,
                            AllowedBy = admin,
                            AllowTime = database.Now,
                        };
                        ledger.Add(row);
                        ledger.Audit(admin, "allowed", $"origin {origin}");
                    }

                    return Message(row);
                })
        );
    }

    [Allow(Roles.Admin)]
    public override Task<AllowedOrigin> DisallowOrigin(
        DisallowOriginRequest request,
        ServerCallContext context
    )
    {
        string admin = PlatformAdmin(context);
        string origin = WebhookAddresses.Origin(request.Origin);
        return Task.FromResult(
            database
                .Whole()
                .Write(ledger =>
                {
                    WebhookOriginRow row = ledger.WebhookOrigins.Find(origin)
                        ?? throw Errors.NotFound($"{origin} is not among the allowed origins.");
                    ledger.Remove(row);
                    ledger.Audit(admin, "disallowed", $"origin {origin}");
                    return Message(row);
                })
        );
    }

    [Allow(Roles.Admin | Roles.Auditor)]
    public override Task<ListOriginsResponse> ListOrigins(
        ListOriginsRequest request,
        ServerCallContext context
    )
    {
        var paging = new Paging(request.PageSize, request.PageToken, new ListOriginsRequest());
        string after = paging.After ?? "";
        var page = new ListOriginsResponse();
        page.NextPageToken = database.Read(ledger =>
            paging.Fill(
                ledger
                    .WebhookOrigins.Where(row => row.Origin.CompareTo(after) > 0)
                    .OrderBy(row => row.Origin),
                page.Origins,
                Message,
                row => row.Origin
            )
        );
        return Task.FromResult(page);
    }

    [Allow(Roles.Admin)]
    public override Task<Webhook> CreateWebhook(
        CreateWebhookRequest request,
        ServerCallContext context
    )
    {
        if (request.Events.Except(EventEntries.Types).FirstOrDefault() is { } unknown)
        {
            throw Errors.Invalid(
                "events",
                $"{Fault.Quote(unknown)} is not an event. "
                    + $"{Spelling.Advice(unknown, EventEntries.Types)}"
            );
        }

        return Task.FromResult(
            database.WriteAlone(ledger =>
            {
                WebhookRow row = Create(
                    ledger,
                    new WebhookRow
                    {
                        Id = Guid.NewGuid().ToString("N"),
                        Workspace = ledger.Workspace,
                        Name = CatalogApi.CheckedName(request.Name, "name"),
                        Url = WebhookAddresses.Url(request.Url, "url").AbsoluteUri,
                        Types = string.Join(' ', request.Events.Distinct()),
                        Secret = secrets.Protect(WebhookSecrets.New()),
                        CreatedBy = Caller.Of(context).Name,
                        CreateTime = database.Now,
                        AfterSequence = AuditLog.Head(ledger).Sequence,
                    }
                );
                return new Webhook(Message(ledger, row))
                {
                    Secret = secrets.Reveal(row.Secret) ?? throw Exists(row.Name),
                };
            })
        );
    }

    [Allow(Roles.Admin | Roles.Auditor)]
    public override Task<ListWebhooksResponse> ListWebhooks(
        ListWebhooksRequest request,
        ServerCallContext context
    )
    {
        var paging = new Paging(request.PageSize, request.PageToken, new ListWebhooksRequest());
        string after = paging.After ?? "";
        var page = new ListWebhooksResponse();
        page.NextPageToken = database.Read(ledger =>
            paging.Fill(
                ledger
                    .Webhooks.Where(row => row.Name.CompareTo(after) > 0)
                    .OrderBy(row => row.Name),
                page.Webhooks,
                row => Message(ledger, row),
                row => row.Name
            )
        );
        return Task.FromResult(page);
    }

    [Allow(Roles.Admin)]
    public override Task<Webhook> DeleteWebhook(
        DeleteWebhookRequest request,
        ServerCallContext context
    ) =>
        Task.FromResult(
            database.Write(ledger =>
            {
                WebhookRow row = ledger.Webhooks.SingleOrDefault(webhook =>
                    webhook.Name == request.Name
                ) ?? throw Errors.NotFound($"There is no webhook {Fault.Quote(request.Name)}.");
                ledger.Remove(row);
                ledger.Audit(Caller.Of(context).Name, "deleted", $"webhook {row.Name}");
                return Message(ledger, row);
            })
        );

    // Asking again for what was made gives it, so the call may be repeated.
    private static WebhookRow Create(LedgerContext ledger, WebhookRow asked)
    {
        var url = new Uri(asked.Url);
        string origin = WebhookAddresses.OriginOf(url);
        if (!WebhookAddresses.IsAllowed(ledger, url))
        {
            throw new RefusedException(
                StatusCode.PermissionDenied,
                "ORIGIN_NOT_ALLOWED",
                $"Webhooks may not go to {origin}. An admin of the default workspace can allow it."
            );
        }

        if (ledger.Webhooks.SingleOrDefault(row => row.Name == asked.Name) is { } earlier)
        {
            return
                earlier.CreatedBy == asked.CreatedBy
                && earlier.Url == asked.Url
                && earlier.Types == asked.Types
                ? earlier
                : throw Exists(asked.Name);
        }

        if (ledger.Webhooks.Count() >= MostWebhooks)
        {
            throw Errors.Invalid(
                "name",
                $"would pass the limit of {MostWebhooks} webhooks in a workspace."
            );
        }

        // The path may hold a secret of the receiver's, so the log names only the origin.
        ledger.Add(asked);
        ledger.Audit(asked.CreatedBy, "created", $"webhook {asked.Name}", origin);
        return asked;
    }

    private static RefusedException Exists(string name) =>
        new(
            StatusCode.AlreadyExists,
            "WEBHOOK_EXISTS",
            $"There is already a webhook {name}. Delete it first."
        );

    private static string PlatformAdmin(ServerCallContext context) =>
        Caller.Of(context) is { IsPlatformAdmin: true } admin
            ? admin.Name
            : throw new RefusedException(
                StatusCode.PermissionDenied,
                "ROLE_REQUIRED",
                "This needs the role admin in the default workspace."
            );

    private static AllowedOrigin Message(WebhookOriginRow row) =>
        new()
        {
            Origin = row.Origin,
            AllowedBy = row.AllowedBy,
            AllowTime = RunRows.Time(row.AllowTime),
        };

    private static Webhook Message(LedgerContext ledger, WebhookRow row) =>
        new()
        {
            Name = row.Name,
            Url = row.Url,
            Events = { row.Types.Split(' ', StringSplitOptions.RemoveEmptyEntries) },
            CreatedBy = row.CreatedBy,
            CreateTime = RunRows.Time(row.CreateTime),
            Pending = ledger.Deliveries.Count(delivery => delivery.WebhookId == row.Id),
            LastFailure = row.LastFailure,
        };
}

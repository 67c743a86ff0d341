namespace ShockPlatform.Ledger;

// The state of events and webhooks. These rows change. The audit log says who made or removed a
// webhook or an origin.

/// <summary>
/// The one row that says how far the audit log's events have been put in the outbox.
/// </summary>
internal sealed class EventCursorRow
{
    public required int Id { get; init; }

    public required long Sequence { get; init; }
}

/// <summary>Somewhere that webhooks may go.</summary>
internal sealed class WebhookOriginRow
{
    public required string Origin { get; init; }

    public required string AllowedBy { get; init; }

    public required DateTime AllowTime { get; init; }
}

internal sealed class WebhookRow
{
    public required string Id { get; init; }

    public required string Workspace { get; init; }

    public required string Name { get; init; }

    public required string Url { get; init; }

    /// <summary>With spaces between. Empty for all.</summary>
    public required string Types { get; init; }

    /// <summary>Encrypted, if the server has a key.</summary>
    public required string Secret { get; init; }

    public required string CreatedBy { get; init; }

    public required DateTime CreateTime { get; init; }

    /// <summary>The audit log's head when it was made.</summary>
    public required long AfterSequence { get; init; }

    public string LastFailure { get; init; } = "";
}

/// <summary>The webhooks' outbox: an event that one of them has not yet taken.</summary>
internal sealed class DeliveryRow
{
    public required string WebhookId { get; init; }

    public required long Sequence { get; init; }

    public required string Body { get; init; }

    public int Attempts { get; init; }

    public required DateTime DueTime { get; init; }

    public WebhookRow? Webhook { get; init; }
}

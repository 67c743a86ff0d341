using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Events;
using ShockPlatform.Coordination.Figures;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination;

/// <summary>
/// The services of one workspace. Their view of the store shows no other, so none of their methods
/// has to check. What all workspaces share, such as a limit, belongs to <see cref="Platform"/>.
/// </summary>
internal sealed class WorkspaceServices
{
    public WorkspaceServices(Platform platform, string workspace)
    {
        Database = platform.Database.In(workspace);
        var submitter = new Submitter(Database, platform.Settings, platform.Coordinator);
        var firings = new Firings(Database, submitter);
        Scheduler = new Scheduler(Database, firings);
        Webhooks = new WebhookApi(Database, platform.WebhookSecrets);
        Runs = new RunApi(
            Database,
            platform.Settings,
            submitter,
            platform.Coordinator,
            platform.Endings
        )
        {
            Stopping = platform.Stopping,
        };
        Figures = new FigureApi(Database, platform.Settings);
        Catalog = new CatalogApi(Database, submitter);
        Schedules = new ScheduleApi(Database, firings);
        Audit = new AuditApi(Database, platform.Settings, submitter)
        {
            Stopping = platform.Stopping,
        };
    }

    public LedgerDatabase Database { get; }

    public Scheduler Scheduler { get; }

    public RunApi Runs { get; }

    public FigureApi Figures { get; }

    public CatalogApi Catalog { get; }

    public ScheduleApi Schedules { get; }

    public WebhookApi Webhooks { get; }

    public AuditApi Audit { get; }

    /// <summary>Those of the workspace that the gate let the caller into.</summary>
    public static WorkspaceServices Of(HttpContext context) =>
        context
            .RequestServices.GetRequiredService<Platform>()
            .In(context.Features.GetRequiredFeature<Caller>().Workspace);
}

using System.Collections.Concurrent;
using Grpc.Core;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Events;
using ShockPlatform.Coordination.Keys;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Coordination.Work;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination;

/// <summary>One instance of Runs over one store, with no network yet.</summary>
internal sealed class Platform
{
    private readonly ConcurrentDictionary<string, WorkspaceServices> workspaces = [];

    /// <param name="serviceToken">Null where there are no other services.</param>
    public Platform(LedgerDatabase database, ServerSettings settings, string? serviceToken = null)
    {
        Database = database;
        Settings = settings;
        Outbox = new Outbox(database);
        Endings = new RunEndings(database, Outbox);
        var retries = new StepRetries(settings, Endings);
        Coordinator = new StepCoordinator(database, settings, Outbox, Endings, retries);
        Sweeper = new StepSweeper(database, settings, Outbox, Endings, retries);
        Identities = new Identities(database, settings, serviceToken);
        Steps = new StepApi(
            database,
            Coordinator,
            new FairShares(database, settings, Coordinator),
            Identities
        );
        Events = new EventRelay(database, Outbox);
        WebhookSecrets = new WebhookSecrets(settings, serviceToken);
        Deliveries = new WebhookSender(database, WebhookSecrets);
        Keys = new KeyApi(database);
        Workspaces = new WorkspaceApi(database);
        Scheduler = new Schedulers(this);
    }

    /// <summary>It shows every workspace.</summary>
    public LedgerDatabase Database { get; }

    public ServerSettings Settings { get; }

    public Outbox Outbox { get; }

    public StepCoordinator Coordinator { get; }

    public RunEndings Endings { get; }

    public StepSweeper Sweeper { get; }

    public EventRelay Events { get; }

    public WebhookSecrets WebhookSecrets { get; }

    public WebhookSender Deliveries { get; }

    public Identities Identities { get; }

    public Schedulers Scheduler { get; }

    public StepApi Steps { get; }

    public KeyApi Keys { get; }

    public WorkspaceApi Workspaces { get; }

    /// <summary>
    /// Ends open streams, so that their callers move to another instance. Set it before the first
    /// call.
    /// </summary>
    public CancellationToken Stopping { get; set; }

    public WorkspaceServices In(string workspace) =>
        workspaces.GetOrAdd(workspace, name => new WorkspaceServices(this, name));

    /// <summary>The whole API, for a caller in this process.</summary>
    public Connection Connect(Caller caller) =>
        Connection.To(new InProcessInvoker(caller, binder => Bind(binder, In(caller.Workspace))));

    private void Bind(ServiceBinderBase binder, WorkspaceServices workspace)
    {
        StepService.BindService(binder, Steps);
        KeyService.BindService(binder, Keys);
        WorkspaceService.BindService(binder, Workspaces);
        RunService.BindService(binder, workspace.Runs);
        FigureService.BindService(binder, workspace.Figures);
        CatalogService.BindService(binder, workspace.Catalog);
        ScheduleService.BindService(binder, workspace.Schedules);
        AuditService.BindService(binder, workspace.Audit);
        WebhookService.BindService(binder, workspace.Webhooks);
    }
}

using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Diagnostics.HealthChecks;
using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Catalog;
using ShockPlatform.Coordination.Events;
using ShockPlatform.Coordination.Figures;
using ShockPlatform.Coordination.Keys;
using ShockPlatform.Coordination.Rest;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Coordination.Scheduling;
using ShockPlatform.Coordination.Work;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Hosting.Work;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination;

/// <summary>
/// Runs as a server: the public API over gRPC and REST, and the loops that keep runs moving.
/// </summary>
internal static class RunsServer
{
    private static readonly TimeSpan Tick = TimeSpan.FromSeconds(1);

    /// <param name="builder">With an <see cref="IMessageBus"/>.</param>
    /// <param name="serviceToken">Null where the workers are in this process.</param>
    public static WebApplication Build(
        WebApplicationBuilder builder,
        LedgerDatabase database,
        string? serviceToken
    )
    {
        IServiceCollection services = builder.Services;
        services.AddSingleton(provider => new Platform(
            database,
            provider.GetRequiredService<ServerSettings>(),
            serviceToken
        ));
        Share<IIdentities>(platform => platform.Identities);

        Share(platform => platform.Steps);
        Share(platform => platform.Keys);
        Share(platform => platform.Workspaces);
        services.AddHttpContextAccessor();
        OfCaller(workspace => workspace.Runs);
        OfCaller(workspace => workspace.Figures);
        OfCaller(workspace => workspace.Catalog);
        OfCaller(workspace => workspace.Schedules);
        OfCaller(workspace => workspace.Audit);
        OfCaller(workspace => workspace.Webhooks);

        Loop("outbox", (platform, provider, stopping) =>
            platform.Outbox.Dispatch(provider.GetRequiredService<IMessageBus>(), stopping)
        );
        Loop("sweeper", (platform, _, stopping) => Every(platform.Sweeper.Sweep, stopping));
        Loop("event relay", (platform, _, stopping) => Every(platform.Events.Relay, stopping));
        Loop("webhook sender", (platform, _, stopping) => platform.Deliveries.Dispatch(stopping));
        Loop("scheduler", (platform, _, stopping) =>
            Every(() => platform.Scheduler.FireDue(stopping), stopping)
        );
        services
            .AddHealthChecks()
            .AddCheck("database", () =>
                database.Read(context => context.Database.CanConnect())
                    ? HealthCheckResult.Healthy()
                    : HealthCheckResult.Unhealthy()
            );
        services.AddGrpc().AddJsonTranscoding(json => json.TypeRegistry = HttpErrors.DetailTypes);
        OpenApi.Add(services);

        WebApplication app = builder.BuildService();
        Platform built = app.Services.GetRequiredService<Platform>();
        built.Stopping = app.Lifetime.ApplicationStopping;
        built.WebhookSecrets.Renew(database);
        app.Use(StrictRequests.Check);
        Map(app);
        return app;

        void Share<T>(Func<Platform, T> part)
            where T : class =>
            services.AddSingleton(provider => part(provider.GetRequiredService<Platform>()));

        void OfCaller<T>(Func<WorkspaceServices, T> part)
            where T : class =>
            services.AddScoped(provider =>
                part(
                    WorkspaceServices.Of(
                        provider.GetRequiredService<IHttpContextAccessor>().HttpContext!
                    )
                )
            );

        void Loop(string name, Func<Platform, IServiceProvider, CancellationToken, Task> turn) =>
            services.AddSingleton<IHostedService>(provider => new BackgroundLoop(
                name,
                stopping => turn(provider.GetRequiredService<Platform>(), provider, stopping),
                provider.GetRequiredService<ILogger<BackgroundLoop>>()
            ));
    }

    private static void Map(WebApplication app)
    {
        app.MapGrpcService<RunApi>();
        app.MapGrpcService<StepApi>();
        app.MapGrpcService<KeyApi>();
        app.MapGrpcService<WorkspaceApi>();
        app.MapGrpcService<FigureApi>();
        app.MapGrpcService<CatalogApi>();
        app.MapGrpcService<ScheduleApi>();
        app.MapGrpcService<AuditApi>();
        app.MapGrpcService<WebhookApi>();
        PlainRoutes.Map(app);
        ConsoleRoutes.Map(app);
        OpenApi.Map(app).WithMetadata(new AllowAttribute(Roles.SignedIn));
    }

    private static Task Every(Action turn, CancellationToken stopping)
    {
        turn();
        return Task.Delay(Tick, stopping);
    }
}

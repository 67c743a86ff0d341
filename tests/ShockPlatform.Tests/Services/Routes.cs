using System.Reflection;
using Google.Protobuf.Reflection;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Routing;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger.Sqlite;
using ShockPlatform.Tests.Support;

namespace ShockPlatform.Tests.Services;

/// <param name="Name">Its method's, or its verb and pattern if it has no method.</param>
internal sealed record RestRoute(string Name, HttpMethod Verb, string Pattern);

/// <summary>Every route that the servers have, and who is meant to use it.</summary>
internal static class Routes
{
    /// <summary>It needs no token.</summary>
    public const Roles Open = Roles.None;

    private static readonly Dictionary<Roles, string> Names = new()
    {
        [Open] =
            "GET /, GET /console/{**name}, GET /v1/sign-in, GET /healthz, GET /readyz, GET /v1/grpc-port, POST /grpc.health.v1.Health/Check, POST /grpc.health.v1.Health/Watch",
        [Roles.SignedIn] =
            "GET /v1/starters, GetCaller, ListWorkspaces, GET /openapi/{documentName}.json, "
            + "POST /grpc.reflection.v1.ServerReflection/ServerReflectionInfo, "
            + "POST /grpc.reflection.v1alpha.ServerReflection/ServerReflectionInfo",
        [Roles.People] =
            "GetRun, ListRuns, WatchRun, GetResult, StreamContributions, GetLineage, DownloadArtifact, "
            + "ListEntries, DownloadEntry, ListSchedules, ListNextFirings, ListFirings, DiffRuns, "
            + "ListCapital, SearchContributions, GetSavedJob, "
            + "WatchEvents, GetOfficialRun, GET /v1/runs/{id}/files, GET /v1/runs/{id}/files/{name}",
        [Roles.Analyst] =
            "UploadTable, GetTable, ValidateJob, SubmitRun, SaveDataSet, SaveJob, SaveSchedule, RetryFiring, "
            + "Analyse, Simulate, Allocate, Calibrate, POST /v1/tables",
        [Roles.Analyst | Roles.Admin] = "CancelRun, PauseSchedule, ResumeSchedule, RetireSchedule",
        [Roles.Analyst | Roles.Auditor] = "ReplayRun, WalkRuns, ExportRun",
        [Roles.Approver] = "ApproveRun, RejectRun, WithdrawRun, SupersedeRun",
        [Roles.Auditor] = "ListAuditEntries, CreateCheckpoint, Verify",
        [Roles.Admin] =
            "CreateKey, ListKeys, RevokeKey, CreateWorkspace, DisownSchedules, "
            + "AllowOrigin, DisallowOrigin, CreateWebhook, DeleteWebhook",
        [Roles.Admin | Roles.Auditor] = "ListOrigins, ListWebhooks",
        [Roles.Service] =
            "ClaimStep, RenewLease, CompleteStep, AbandonStep, GetArtifact, PutArtifact, Identify, RecordRefusal",
    };

    /// <summary>These take their role in the default workspace, and in no other.</summary>
    public static readonly string[] OfThePlatform =
    [
        "CreateWorkspace",
        "AllowOrigin",
        "DisallowOrigin",
    ];

    public static Dictionary<string, Roles> Intended { get; } =
        Names
            .SelectMany(group =>
                group.Value.Split(", ").Select(name => KeyValuePair.Create(name, group.Key))
            )
            .ToDictionary();

    /// <summary>Of every service in the protos.</summary>
    public static MethodDescriptor[] Methods { get; } =
    [
        .. typeof(Run)
            .Assembly.GetTypes()
            .Where(type =>
                type.GetProperty(
                    "Descriptor",
                    BindingFlags.Public | BindingFlags.Static
                )?.PropertyType == typeof(ServiceDescriptor)
            )
            .SelectMany(type =>
                ((ServiceDescriptor)type.GetProperty("Descriptor").GetValue(null)).Methods
            ),
    ];

    /// <summary>All else that a server of Runs maps.</summary>
    public static RestRoute[] Rest { get; } = Mapped();

    public static string HostOf(MethodDescriptor method) =>
        method.Service.Name
            is "AnalyticsService"
                or "SimulationService"
                or "AllocationService"
                or "CalibrationService"
            ? method.Service.Name[..^"Service".Length].ToLowerInvariant()
            : "runs";

    private static RestRoute[] Mapped()
    {
        using var sandbox = new Sandbox();
        using WebApplication app = EmbeddedServer.Build(
            EmbeddedStore.Open(sandbox.Store),
            new ServerSettings(_ => null)
        );
        return
        [
            .. ((IEndpointRouteBuilder)app)
                .DataSources.SelectMany(source => source.Endpoints)
                .OfType<RouteEndpoint>()
                .Where(endpoint =>
                    !endpoint.RoutePattern.RawText.StartsWith(
                        "/shock.v1.",
                        StringComparison.Ordinal
                    )
                )
                .Where(endpoint =>
                    !endpoint.DisplayName.Contains("Unimplemented", StringComparison.Ordinal)
                )
                .Select(Describe),
        ];
    }

    private static RestRoute Describe(RouteEndpoint endpoint)
    {
        var verb = new HttpMethod(
            endpoint.Metadata.GetMetadata<HttpMethodMetadata>()?.HttpMethods[0] ?? "GET"
        );
        return
            endpoint.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>()
                is { HttpRule: var rule } transcoded
            ? new RestRoute(
                transcoded.MethodDescriptor.Name,
                verb,
                rule.Get + rule.Post + rule.Put + rule.Patch + rule.Delete
            )
            : new RestRoute(
                $"{verb} {endpoint.RoutePattern.RawText}",
                verb,
                endpoint.RoutePattern.RawText
            );
    }
}

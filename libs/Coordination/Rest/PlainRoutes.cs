using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;
using Microsoft.Extensions.DependencyInjection;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Coordination.Auditing;
using ShockPlatform.Coordination.Runs;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Auditing;
using ShockPlatform.Numerics;
using ShockPlatform.Reports;

namespace ShockPlatform.Coordination.Rest;

/// <summary>
/// The routes whose bodies are files, which transcoding could only give as base64.
/// </summary>
internal static class PlainRoutes
{
    private static readonly Dictionary<string, string> Types = new()
    {
        [".html"] = "text/html; charset=utf-8",
        [".js"] = "text/javascript; charset=utf-8",
        [".css"] = "text/css; charset=utf-8",
        [".csv"] = "text/csv; charset=utf-8",
        [".json"] = "application/json",
        [".xlsx"] = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    };

    public static void Map(WebApplication app)
    {
        app.MapPost("/v1/tables", UploadTable).WithMetadata(new AllowAttribute(Roles.Analyst));
        app.MapGet("/v1/runs/{id}/files", context =>
                context.Response.WriteAsJsonAsync(
                    new { names = Files(context, context.RequestAborted).Select(file => file.Name) }
                )
            )
            .WithMetadata(new AllowAttribute(Roles.People));
        app.MapGet("/v1/runs/{id}/files/{name}", DownloadFile)
            .WithMetadata(new AllowAttribute(Roles.People));
        app.MapGet("/v1/grpc-port", context =>
                context.Response.WriteAsync($"{new Uri(app.Urls.Last()).Port}")
            )
            .WithMetadata(new OpenRoute());
    }

    private static async Task UploadTable(HttpContext context)
    {
        long most = context.RequestServices.GetRequiredService<ServerSettings>().MostUploadBytes;
        if (
            context.Request.ContentType?.StartsWith(
                "multipart/",
                StringComparison.OrdinalIgnoreCase
            ) == true
        )
        {
            throw Errors.Invalid(
                "body",
                "is a form. Send the table's bytes as they are, as curl's --data-binary does."
            );
        }

        ReadOnlyMemory<byte> bytes = await RequestBody.Read(context, most);
        UploadedTable table = WorkspaceServices
            .Of(context)
            .Runs.Store(bytes, context.Features.GetRequiredFeature<Caller>());
        context.Response.ContentType = Types[".json"];
        await context.Response.WriteAsync(table.ToString(), context.RequestAborted);
    }

    private static async Task DownloadFile(HttpContext context)
    {
        string name = Value(context, "name");
        using MemoryStream bytes = new HeavyWork(
            context.RequestServices.GetRequiredService<ServerSettings>()
        ).Do(
            Database(context).Contents(Value(context, "id")).Bytes,
            limited =>
            {
                ResultFile file = Files(context, limited)
                    .FirstOrDefault(known => known.Name == name)
                    ?? throw Errors.NotFound("The run has no such file.");
                var written = new MemoryStream();
                file.Write(written);
                return written;
            },
            context.RequestAborted
        );
        Database(context)
            .Write(ledger =>
                ledger.Audit(
                    context.Features.GetRequiredFeature<Caller>().Name,
                    "read",
                    Value(context, "id"),
                    name
                )
            );
        SetType(context.Response, name, "default-src 'none'; style-src 'unsafe-inline'; sandbox");
        await context.Response.Body.WriteAsync(
            bytes.GetBuffer().AsMemory(0, (int)bytes.Length),
            context.RequestAborted
        );
    }

    private static IReadOnlyList<ResultFile> Files(
        HttpContext context,
        CancellationToken cancellation
    )
    {
        LedgerDatabase database = Database(context);
        Run run = database.Read(ledger =>
            ledger.Lineage(ledger.Succeeded(Value(context, "id")).Id)
        );
        RunContents contents = database.Contents(run);
        Result result = contents.Output(ArtifactRole.Result).Parse(Result.Parser);
        result.RunId = run.Id;
        return RunFiles.Of(contents, result, new Workers(1, cancellation));
    }

    public static void SetType(HttpResponse response, string name, string policy)
    {
        response.ContentType = Types.GetValueOrDefault(
            Path.GetExtension(name),
            "application/octet-stream"
        );
        response.Headers.XContentTypeOptions = "nosniff";
        response.Headers.ContentSecurityPolicy = policy;
    }

    private static string Value(HttpContext context, string name) =>
        (string)context.Request.RouteValues[name]!;

    private static LedgerDatabase Database(HttpContext context) =>
        WorkspaceServices.Of(context).Database;
}

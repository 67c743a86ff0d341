using System.Net;
using System.Threading.RateLimiting;
using Grpc.Core;
using Microsoft.AspNetCore.Http;
using Microsoft.Extensions.Logging;

namespace ShockPlatform.Hosting.Access;

/// <summary>
/// Every request, gRPC or REST, passes here: who is it, is it too many, and may they?
/// </summary>
internal sealed class Gate(ServerSettings settings, IIdentities identities, ILogger<Gate> log)
    : IMiddleware,
        IDisposable
{
    private readonly PartitionedRateLimiter<string> limiter = PartitionedRateLimiter.Create<
        string,
        string
    >(caller =>
        RateLimitPartition.GetTokenBucketLimiter(caller, _ => new TokenBucketRateLimiterOptions
        {
            TokenLimit = 2 * settings.RequestsPerSecond,
            TokensPerPeriod = settings.RequestsPerSecond,
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        })
    );

    public async Task InvokeAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            if (context.GetEndpoint()?.Metadata.GetMetadata<OpenRoute>() is null)
            {
                context.Features.Set(await Admit(context));
            }

            await next(context);
        }
        catch (Exception failure)
            when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            RequestBody.LiftLimit(context);
            await HttpErrors.Write(context, Errors.StatusOf(failure, log));
        }
    }

    public void Dispose() => limiter.Dispose();

    private async Task<Caller> Admit(HttpContext context)
    {
        Caller? caller = await Identify(context.Request);
        if (caller?.Has(Roles.Service) != true)
        {
            using RateLimitLease lease = limiter.AttemptAcquire(
                caller is null
                    ? $"address {context.Connection.RemoteIpAddress}"
                    : $"caller {caller.Name}"
            );
            if (!lease.IsAcquired)
            {
                context.Response.Headers.RetryAfter = "1";
                throw new RefusedException(
                    StatusCode.ResourceExhausted,
                    Errors.RateLimited,
                    $"More than the limit of {settings.RequestsPerSecond} "
                        + "requests a second. Wait a second."
                );
            }
        }

        if (caller is null)
        {
            context.Response.Headers.WWWAuthenticate = "Bearer";
            throw new RefusedException(
                StatusCode.Unauthenticated,
                "UNAUTHENTICATED",
                "Send a valid API key or JWT as a bearer token. "
                    + "The command line takes it from SHOCK_TOKEN."
            );
        }

        Endpoint endpoint = context.GetEndpoint()
            ?? throw new RefusedException(
                StatusCode.NotFound,
                "NO_SUCH_ROUTE",
                "There is no such route. /openapi/v1.json lists them."
            );
        Roles allowed = endpoint.Metadata.GetMetadata<AllowAttribute>()?.Roles ?? Roles.None;
        if (allowed == Roles.None)
        {
            throw new RefusedException(
                StatusCode.Unimplemented,
                "NO_SUCH_METHOD",
                "This server has no such method."
            );
        }

        return caller.Has(allowed)
            ? caller
            : throw new RefusedException(
                StatusCode.PermissionDenied,
                "ROLE_REQUIRED",
                $"{caller.Name} may not do this. It needs one of the roles: {Describe(allowed)}."
            );
    }

    private async Task<Caller?> Identify(HttpRequest request)
    {
        const string Scheme = "Bearer ";
        string header = request.Headers.Authorization.ToString();
        Caller? caller = header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase)
            ? await identities.Identify(
                header[Scheme.Length..].Trim(),
                request.HttpContext.RequestAborted
            )
            : null;
        return caller
            ?? (
                settings.IsOpen && IsFromThisMachine(request)
                    ? new Caller("anonymous", Roles.People)
                    : null
            );
    }

    // A web page in the user's browser can reach loopback too, but not without naming its own site.
    private static bool IsFromThisMachine(HttpRequest request)
    {
        string host = request.Host.Host.Trim('[', ']');
        bool isLoopback =
            host == "localhost"
            || (IPAddress.TryParse(host, out IPAddress? address) && IPAddress.IsLoopback(address));
        return isLoopback
            && (
                request.Headers.Origin.Count == 0
                || request.Headers.Origin == $"{request.Scheme}://{request.Host}"
            );
    }

    private static string Describe(Roles roles) =>
        string.Join(
                ", ",
                Enum.GetValues<Roles>().Where(role => int.IsPow2((int)role) && roles.HasFlag(role))
            )
            .ToLowerInvariant();
}

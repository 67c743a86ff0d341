using Grpc.Core;

namespace ShockPlatform.Hosting.Access;

[Flags]
internal enum Roles
{
    None = 0,
    Analyst = 1,
    Approver = 2,
    Auditor = 4,
    Admin = 8,

    /// <summary>
    /// The workers' credential. No key or JWT can carry it, and it opens nothing that people use.
    /// </summary>
    Service = 16,
    People = Analyst | Approver | Auditor | Admin,
}

internal sealed record Caller(string Name, Roles Roles)
{
    public bool Has(Roles any) => (Roles & any) != 0;

    /// <summary>Whom the gate let in, or whom an in-process call stands for.</summary>
    public static Caller Of(ServerCallContext context) =>
        context is InProcessCall call
            ? call.Caller
            : context.GetHttpContext().Features.Get<Caller>()
                ?? throw new InvalidOperationException("The call did not pass the gate.");
}

/// <summary>
/// Who may use a route: anyone with one of these roles. A route without it is closed to all.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class AllowAttribute(Roles roles) : Attribute
{
    public Roles Roles => roles;
}

/// <summary>Marks a route that needs no token.</summary>
internal sealed class OpenRoute;

internal interface IIdentities
{
    /// <summary>Whose bearer token this is, or null if it is nobody's.</summary>
    Task<Caller?> Identify(string token, CancellationToken cancellation);
}

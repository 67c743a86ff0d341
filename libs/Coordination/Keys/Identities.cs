using System.Security.Cryptography;
using System.Text;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Protocols;
using Microsoft.IdentityModel.Protocols.OpenIdConnect;
using Microsoft.IdentityModel.Tokens;
using ShockPlatform.Hosting;
using ShockPlatform.Hosting.Access;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Keys;

/// <summary>
/// Tells whose a bearer token is: the services', an API key's holder's, or a subject's of the OIDC
/// issuer.
/// </summary>
internal sealed class Identities(
    LedgerDatabase database,
    ServerSettings settings,
    string? serviceToken
) : IIdentities
{
    public const string KeyPrefix = "shk_";

    private readonly OidcTokens? oidc = settings.Text("OIDC_ISSUER") is { } issuer
        ? new OidcTokens(issuer, settings)
        : null;

    /// <summary>
    /// A key is 256 random bits, so a fast hash protects it as well as a slow one.
    /// </summary>
    public static string DigestOf(string token) =>
        Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(token)));

    /// <summary>Names that are not roles of people are passed over.</summary>
    public static Roles RolesNamed(IEnumerable<string> names) =>
        ((Roles[])[Roles.Analyst, Roles.Approver, Roles.Auditor, Roles.Admin])
            .Where(role => names.Contains(role.ToString(), StringComparer.OrdinalIgnoreCase))
            .Aggregate(Roles.None, (all, role) => all | role);

    public async Task<Caller?> Identify(string token, CancellationToken cancellation)
    {
        // Digests are compared, so the time taken says nothing of the secret.
        string digest = DigestOf(token);
        if (serviceToken is not null && digest == DigestOf(serviceToken))
        {
            return new Caller("service", Roles.Service);
        }

        if (!token.StartsWith(KeyPrefix, StringComparison.Ordinal))
        {
            return oidc is null ? null : await oidc.Identify(token);
        }

        KeyRow? key = database.Read(context =>
            context.Keys.SingleOrDefault(key => key.TokenDigest == digest && !key.Revoked)
        );
        return key is null ? null : new Caller(key.Holder, RolesNamed(key.Roles.Split(' ')));
    }
}

internal sealed class OidcTokens
{
    private readonly JsonWebTokenHandler handler = new();
    private readonly TokenValidationParameters rules;
    private readonly string nameClaim;
    private readonly string rolesClaim;

    public OidcTokens(string issuer, ServerSettings settings)
    {
        if (
            !Uri.TryCreate(issuer, UriKind.Absolute, out Uri? uri)
            || !(uri.Scheme == "https" || (uri.Scheme == "http" && uri.IsLoopback))
        )
        {
            throw new SettingException("SHOCK_OIDC_ISSUER must be an https address.");
        }

        nameClaim = settings.Text("OIDC_NAME_CLAIM") ?? "sub";
        rolesClaim = settings.Text("OIDC_ROLES_CLAIM") ?? "roles";
        rules = new TokenValidationParameters
        {
            ValidIssuer = issuer,
            ValidAudience = settings.Required("OIDC_AUDIENCE"),
            ClockSkew = TimeSpan.FromMinutes(1),
            ConfigurationManager = new ConfigurationManager<OpenIdConnectConfiguration>(
                $"{issuer.TrimEnd('/')}/.well-known/openid-configuration",
                new OpenIdConnectConfigurationRetriever(),
                new HttpDocumentRetriever { RequireHttps = !uri.IsLoopback }
            ),
        };
    }

    public async Task<Caller?> Identify(string token)
    {
        TokenValidationResult result = await handler.ValidateTokenAsync(token, rules);
        return
            result.IsValid
            && result.ClaimsIdentity.FindFirst(nameClaim) is { Value.Length: > 0 } name
            ? new Caller(
                name.Value,
                Identities.RolesNamed([
                    .. result
                        .ClaimsIdentity.FindAll(rolesClaim)
                        .SelectMany(claim => claim.Value.Split(' ')),
                ])
            )
            : null;
    }
}

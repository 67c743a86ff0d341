using System.Security.Cryptography;
using System.Text;
using Microsoft.EntityFrameworkCore;
using Microsoft.IdentityModel.JsonWebTokens;
using Microsoft.IdentityModel.Tokens;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;

namespace ShockPlatform.Coordination.Events;

/// <summary>
/// Keeps webhooks' signing secrets in the store as JWEs (RFC 7516), under keys that only the
/// server's settings hold. So all instances read them, and a backup shows none. ASP.NET Core's data
/// protection would need a key ring that the instances share, and a certificate to wrap it.
/// </summary>
internal sealed class WebhookSecrets
{
    private const string Prefix = "whsec_";
    private const int SecretBytes = 32;

    private readonly JsonWebTokenHandler handler = new();

    // The first encrypts, and any decrypts.
    private readonly SymmetricSecurityKey[] keys;

    /// <param name="serviceToken">
    /// Serves as the last key. With no key at all, secrets are stored as they are.
    /// </param>
    public WebhookSecrets(ServerSettings settings, string? serviceToken) =>
        keys = [.. settings.WebhookKeys.Append(serviceToken).OfType<string>().Select(KeyOf)];

    public static string New() =>
        Prefix + Convert.ToBase64String(RandomNumberGenerator.GetBytes(SecretBytes));

    public string Protect(string secret) =>
        keys is [var key, ..]
            ? handler.EncryptToken(
                secret,
                new EncryptingCredentials(
                    key,
                    JwtConstants.DirectKeyUseAlg,
                    SecurityAlgorithms.Aes256CbcHmacSha512
                )
            )
            : secret;

    /// <summary>Null if none of this server's keys opens it.</summary>
    public string? Reveal(string stored)
    {
        if (IsPlain(stored))
        {
            return stored;
        }

        try
        {
            return handler.DecryptToken(
                new JsonWebToken(stored),
                new TokenValidationParameters { TokenDecryptionKeys = keys }
            );
        }
        catch (Exception failure) when (failure is SecurityTokenException or ArgumentException)
        {
            return null;
        }
    }

    /// <summary>
    /// Moves every secret that it can read under the first key, so that the others may go.
    /// </summary>
    public void Renew(LedgerDatabase database)
    {
        foreach (WebhookRow webhook in database.Read(ledger => ledger.Webhooks.ToList()))
        {
            if (keys.Length > 0 && Reveal(webhook.Secret) is { } secret)
            {
                string renewed = Protect(secret);
                database.Write(ledger =>
                    ledger
                        .Webhooks.Where(row => row.Id == webhook.Id)
                        .ExecuteUpdate(set => set.SetProperty(row => row.Secret, renewed))
                );
            }
        }
    }

    private static bool IsPlain(string stored) =>
        stored.StartsWith(Prefix, StringComparison.Ordinal);

    private static SymmetricSecurityKey KeyOf(string text) =>
        new(
            HKDF.DeriveKey(
                HashAlgorithmName.SHA512,
                Encoding.UTF8.GetBytes(text),
                SHA512.HashSizeInBytes,
                info: "shock.v1 webhook secrets"u8.ToArray()
            )
        );
}

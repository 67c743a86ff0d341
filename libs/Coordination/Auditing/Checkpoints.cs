using System.Security.Cryptography;
using System.Text;
using Google.Protobuf;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Coordination.Auditing;

internal static class Checkpoints
{
    /// <param name="pem">An ECDSA key, private or public.</param>
    /// <exception cref="ArgumentException">It is not one.</exception>
    public static ECDsa Key(string pem)
    {
        var key = ECDsa.Create();
        key.ImportFromPem(pem);
        return key;
    }

    public static Checkpoint Sign(Checkpoint checkpoint, ECDsa key)
    {
        checkpoint.PublicKey = ByteString.CopyFrom(key.ExportSubjectPublicKeyInfo());
        checkpoint.Signature = ByteString.CopyFrom(
            key.SignData(
                Text(checkpoint),
                HashAlgorithmName.SHA256,
                DSASignatureFormat.Rfc3279DerSequence
            )
        );
        return checkpoint;
    }

    /// <summary>By which a person can tell that the signer is the one expected.</summary>
    public static string Fingerprint(ReadOnlySpan<byte> publicKey) =>
        Convert.ToHexStringLower(SHA256.HashData(publicKey));

    /// <summary>What is wrong between a checkpoint and the log, or null.</summary>
    /// <param name="hashThere">
    /// The log's hash at the checkpoint's entry; null if the log ends before it.
    /// </param>
    public static string? Problem(Checkpoint checkpoint, string? hashThere, long lastSequence)
    {
        if (!IsSigned(checkpoint))
        {
            return "The checkpoint's signature is missing or does not match it, "
                + "so the checkpoint proves nothing.";
        }

        if (hashThere is null && lastSequence < checkpoint.Sequence)
        {
            return $"The audit log is cut off: it ends at entry {lastSequence}, but the "
                + $"checkpoint shows that it reached entry {checkpoint.Sequence}.";
        }

        return hashThere == checkpoint.Hash
            ? null
            : $"The audit log up to entry {checkpoint.Sequence} is not the one "
                + "that the checkpoint was signed for.";
    }

    private static bool IsSigned(Checkpoint checkpoint)
    {
        try
        {
            using var key = ECDsa.Create();
            key.ImportSubjectPublicKeyInfo(checkpoint.PublicKey.Span, out _);
            return checkpoint.Time is not null
                && key.VerifyData(
                    Text(checkpoint),
                    checkpoint.Signature.Span,
                    HashAlgorithmName.SHA256,
                    DSASignatureFormat.Rfc3279DerSequence
                );
        }
        catch (CryptographicException)
        {
            return false;
        }
    }

    private static byte[] Text(Checkpoint checkpoint) =>
        Encoding.ASCII.GetBytes(
            AuditHash.Of("checkpoint", checkpoint.Sequence, checkpoint.Hash, checkpoint.Time)
        );
}

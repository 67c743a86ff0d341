using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore;

namespace ShockPlatform.Ledger;

/// <summary>Bytes by their SHA-256. Storing the same bytes again changes nothing.</summary>
internal static class ArtifactStore
{
    public const int ChunkBytes = 1 << 20;

    // Plain SQL, since a tracked chunk would be held in memory, and only SQL can pass over a conflict.
    public static void PutArtifact(this LedgerContext context, string digest, ReadOnlyMemory<byte> bytes)
    {
        long size = bytes.Length;
        if (context.Database.ExecuteSql($"""INSERT INTO "Artifacts" ("Digest", "Size") VALUES ({digest}, {size}) ON CONFLICT DO NOTHING""") == 0)
        {
            return;
        }

        byte[] chunk = [];
        for (int position = 0; !bytes.IsEmpty; position++)
        {
            Array.Resize(ref chunk, Math.Min(ChunkBytes, bytes.Length));
            bytes[..chunk.Length].CopyTo(chunk);
            bytes = bytes[chunk.Length..];
            context.Database.ExecuteSql($"""INSERT INTO "Chunks" ("Digest", "Position", "Bytes") VALUES ({digest}, {position}, {chunk})""");
        }
    }

    /// <summary>Null if there is no such artifact.</summary>
    public static long? ArtifactSize(this LedgerContext context, string digest)
        => context.Artifacts.Where(artifact => artifact.Digest == digest).Select(artifact => (long?)artifact.Size).SingleOrDefault();

    /// <summary>As they are stored, unchecked.</summary>
    public static IEnumerable<byte[]> ArtifactChunks(this LedgerContext context, string digest)
        => context.Chunks.Where(chunk => chunk.Digest == digest).OrderBy(chunk => chunk.Position).Select(chunk => chunk.Bytes);

    /// <exception cref="InvalidDataException">The bytes are missing, or are no longer those that were stored.</exception>
    public static ReadOnlyMemory<byte> GetArtifact(this LedgerContext context, string digest)
    {
        var bytes = new MemoryStream();
        foreach (byte[] chunk in context.ArtifactChunks(digest))
        {
            bytes.Write(chunk);
        }

        ReadOnlyMemory<byte> whole = bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
        return Convert.ToHexStringLower(SHA256.HashData(whole.Span)) == digest
            ? whole
            : throw new InvalidDataException($"The stored artifact {digest} is missing or damaged: its bytes do not have that SHA-256. Restore the store from a backup.");
    }
}

using System.Security.Cryptography;
using Microsoft.EntityFrameworkCore;

namespace ShockPlatform.Ledger;

/// <summary>Bytes by their SHA-256. Storing the same bytes again changes nothing.</summary>
internal sealed class ArtifactStore(Func<LedgerContext> open)
{
    private const int ChunkBytes = 1 << 20;

    /// <summary>Stores all of the bytes or none.</summary>
    public void Put(string digest, ReadOnlyMemory<byte> bytes, CancellationToken cancellation = default)
    {
        using LedgerContext context = open();
        using var transaction = context.Database.BeginTransaction();
        Put(context, digest, bytes, cancellation);
        transaction.Commit();
    }

    /// <summary>Within the context's transaction.</summary>
    // Plain SQL, since a tracked chunk would be held in memory, and only SQL can pass over a conflict.
    public static void Put(LedgerContext context, string digest, ReadOnlyMemory<byte> bytes, CancellationToken cancellation)
    {
        long size = bytes.Length;
        if (context.Database.ExecuteSql($"""INSERT INTO "Artifacts" ("Digest", "Size") VALUES ({digest}, {size}) ON CONFLICT DO NOTHING""") == 0)
        {
            return;
        }

        byte[] chunk = [];
        for (int position = 0; !bytes.IsEmpty; position++)
        {
            cancellation.ThrowIfCancellationRequested();
            Array.Resize(ref chunk, Math.Min(ChunkBytes, bytes.Length));
            bytes[..chunk.Length].CopyTo(chunk);
            bytes = bytes[chunk.Length..];
            context.Database.ExecuteSql($"""INSERT INTO "Chunks" ("Digest", "Position", "Bytes") VALUES ({digest}, {position}, {chunk})""");
        }
    }

    /// <summary>Null if there is no such artifact.</summary>
    public long? SizeOf(string digest)
    {
        using LedgerContext context = open();
        return context.Artifacts.Where(artifact => artifact.Digest == digest).Select(artifact => (long?)artifact.Size).SingleOrDefault();
    }

    /// <exception cref="StoreException">The bytes are missing, or are no longer those that were stored.</exception>
    public byte[] Get(string digest)
    {
        using LedgerContext context = open();
        using var bytes = new MemoryStream((int)Math.Clamp(SizeOf(digest) ?? 0, 0, Array.MaxLength));
        foreach (byte[] chunk in context.Chunks.Where(chunk => chunk.Digest == digest).OrderBy(chunk => chunk.Position).Select(chunk => chunk.Bytes))
        {
            bytes.Write(chunk);
        }

        byte[] whole = bytes.Length == bytes.Capacity ? bytes.GetBuffer() : bytes.ToArray();
        return Convert.ToHexStringLower(SHA256.HashData(whole)) == digest
            ? whole
            : throw new StoreException($"The stored artifact {digest} is missing or damaged: its bytes do not have that SHA-256. Restore the store from a backup.");
    }
}

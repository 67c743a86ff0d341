using System.Security.Cryptography;

namespace ShockPlatform.Ledger;

/// <summary>Bytes by their SHA-256. Storing the same bytes again changes nothing.</summary>
internal static class ArtifactStore
{
    public const int ChunkBytes = 1 << 20;

    public static void PutArtifact(
        this ILedgerConnection ledger,
        string digest,
        ReadOnlyMemory<byte> bytes
    )
    {
        long size = bytes.Length;
        if (
            ledger.Execute(
                $"""INSERT INTO "Artifacts" ("Digest", "Size") VALUES ({digest}, {size}) ON CONFLICT DO NOTHING"""
            ) == 0
        )
        {
            return;
        }

        byte[] chunk = [];
        for (int position = 0; !bytes.IsEmpty; position++)
        {
            Array.Resize(ref chunk, Math.Min(ChunkBytes, bytes.Length));
            bytes[..chunk.Length].CopyTo(chunk);
            bytes = bytes[chunk.Length..];
            ledger.Execute(
                $"""INSERT INTO "Chunks" ("Digest", "Position", "Bytes") VALUES ({digest}, {position}, {chunk})"""
            );
        }
    }

    /// <summary>Null if there is no such artifact.</summary>
    public static long? ArtifactSize(this ILedgerConnection ledger, string digest) =>
        ledger
            .Query<long?>($"""SELECT "Size" FROM "Artifacts" WHERE "Digest" = {digest}""", row =>
                row.GetInt64(0)
            )
            .SingleOrDefault();

    /// <summary>As they are stored, unchecked.</summary>
    public static IEnumerable<byte[]> ArtifactChunks(
        this ILedgerConnection ledger,
        string digest
    ) =>
        ledger.Query(
            $"""SELECT "Bytes" FROM "Chunks" WHERE "Digest" = {digest} ORDER BY "Position" """,
            row => row.GetFieldValue<byte[]>(0)
        );

    /// <exception cref="InvalidDataException">
    /// The bytes are missing, or are no longer those that were stored.
    /// </exception>
    public static ReadOnlyMemory<byte> GetArtifact(this ILedgerConnection ledger, string digest)
    {
        var bytes = new MemoryStream();
        foreach (byte[] chunk in ledger.ArtifactChunks(digest))
        {
            bytes.Write(chunk);
        }

        ReadOnlyMemory<byte> whole = bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
        return Convert.ToHexStringLower(SHA256.HashData(whole.Span)) == digest
            ? whole
            : throw new InvalidDataException(
                $"The stored artifact {digest} is missing or damaged: its bytes do not have that SHA-256. Restore the store from a backup."
            );
    }
}

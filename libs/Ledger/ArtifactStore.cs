using System.Data.Common;
using System.Security.Cryptography;

namespace ShockPlatform.Ledger;

/// <summary>Bytes by their SHA-256. Storing the same bytes again changes nothing.</summary>
internal static class ArtifactStore
{
    public const int ChunkBytes = 1 << 20;

    /// <param name="packing">By default whichever is smallest.</param>
    public static void PutArtifact(
        this ILedgerConnection ledger,
        string digest,
        ReadOnlyMemory<byte> bytes,
        Packing? packing = null
    )
    {
        if (
            packing is null
            && bytes.Length >= Packing.LeastCompressed
            && ledger.ArtifactSize(digest) is not null
        )
        {
            return;
        }

        packing ??= Packing.Choose(ledger, bytes);
        long size = bytes.Length;
        DateTime now = DateTime.UtcNow;
        int added = ledger.Execute(
            $"""
            INSERT INTO "Artifacts" ("Digest", "Size", "Base", "StoreTime")
            VALUES ({digest}, {size}, {packing.Base}, {now}) ON CONFLICT DO NOTHING
            """
        );
        if (added > 0)
        {
            PutChunks(ledger, digest, bytes, packing);
        }
    }

    /// <summary>Null if there is no such artifact.</summary>
    public static long? ArtifactSize(this ILedgerConnection ledger, string digest) =>
        Find(ledger, digest)?.Size;

    /// <summary>As they were put, but unchecked.</summary>
    public static IEnumerable<byte[]> ArtifactChunks(
        this ILedgerConnection ledger,
        string digest
    ) => Small(ledger, digest) is { } only ? [only] : Chunks(ledger, Find(ledger, digest));

    /// <summary>Whether the stored bytes still have their size and their SHA-256.</summary>
    public static bool IsSound(this ILedgerConnection ledger, string digest)
    {
        ArtifactRow? artifact = Find(ledger, digest);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        long size = 0;
        foreach (byte[] chunk in Chunks(ledger, artifact))
        {
            hash.AppendData(chunk);
            size += chunk.Length;
        }

        return size == artifact?.Size && Convert.ToHexStringLower(hash.GetHashAndReset()) == digest;
    }

    /// <exception cref="InvalidDataException">
    /// The bytes are missing, or are no longer those that were stored.
    /// </exception>
    public static ReadOnlyMemory<byte> GetArtifact(this ILedgerConnection ledger, string digest)
    {
        ReadOnlyMemory<byte> whole = Small(ledger, digest) ?? Joined(ledger, digest);
        return Convert.ToHexStringLower(SHA256.HashData(whole.Span)) == digest
            ? whole
            : throw Damaged(digest);
    }

    /// <summary>
    /// As <see cref="GetArtifact"/>, but it holds one chunk at a time, and no connection between
    /// them. So a large one is read twice: to check it, and to give it.
    /// </summary>
    public static Stream OpenArtifact(this LedgerDatabase database, string digest)
    {
        using ILedgerConnection ledger = database.Open();
        if (Find(ledger, digest) is not { Size: > ChunkBytes } artifact)
        {
            return new MemoryStream(ledger.GetArtifact(digest).ToArray(), writable: false);
        }

        return ledger.IsSound(digest)
            ? new ChunkStream(artifact.Size, position =>
                database.Read(later => Chunk(later, artifact, position)) ?? throw Damaged(digest)
            )
            : throw Damaged(digest);
    }

    public static int ChunkCount(long size) => (int)((size + ChunkBytes - 1) / ChunkBytes);

    public static ReadOnlyMemory<byte> ChunkOf(ReadOnlyMemory<byte> bytes, int position)
    {
        int start = position * ChunkBytes;
        return bytes.Slice(start, Math.Min(ChunkBytes, bytes.Length - start));
    }

    /// <summary>Empty if there is no base, or it is shorter.</summary>
    public static byte[] BaseChunk(this ILedgerConnection ledger, string? digest, int position) =>
        digest is null ? [] : Chunk(ledger, digest, position, []) ?? [];

    private static InvalidDataException Damaged(string digest) =>
        new(
            $"The stored artifact {digest} is missing or damaged: its bytes do not have that "
                + "SHA-256. Restore the store from a backup."
        );

    private static void PutChunks(
        ILedgerConnection ledger,
        string digest,
        ReadOnlyMemory<byte> bytes,
        Packing packing
    )
    {
        // Plain chunks share one buffer, since a local run waits for them.
        byte[] stored = [];
        for (int position = 0; position < ChunkCount(bytes.Length); position++)
        {
            ReadOnlyMemory<byte> chunk = ChunkOf(bytes, position);
            if (packing.Encoding == ChunkEncoding.Plain)
            {
                Array.Resize(ref stored, chunk.Length);
                chunk.CopyTo(stored);
            }
            else
            {
                stored = ChunkCodec.Encode(
                    packing.Encoding,
                    chunk.Span,
                    ledger.BaseChunk(packing.Base, position)
                );
            }

            ledger.Execute(
                $"""
                INSERT INTO "Chunks" ("Digest", "Position", "Encoding", "Bytes")
                VALUES ({digest}, {position}, {packing.Encoding}, {stored})
                """
            );
        }
    }

    // Most artifacts are one chunk with no base, which one statement can fetch. Null for any other.
    private static byte[]? Small(ILedgerConnection ledger, string digest) =>
        ledger
            .Query(
                $"""
                SELECT "Encoding", "Bytes" FROM "Artifacts" JOIN "Chunks" USING ("Digest")
                WHERE "Digest" = {digest} AND "Size" <= {ChunkBytes} AND "Base" IS NULL AND "Position" = 0
                """,
                row => Decoded(row, [])
            )
            .SingleOrDefault();

    private static ReadOnlyMemory<byte> Joined(ILedgerConnection ledger, string digest)
    {
        ArtifactRow? artifact = Find(ledger, digest);
        var bytes = new MemoryStream((int)Math.Clamp(artifact?.Size ?? 0, 0, Array.MaxLength));
        foreach (byte[] chunk in Chunks(ledger, artifact))
        {
            bytes.Write(chunk);
        }

        return bytes.GetBuffer().AsMemory(0, (int)bytes.Length);
    }

    private static ArtifactRow? Find(ILedgerConnection ledger, string digest) =>
        ledger
            .Query(
                $"""SELECT "Size", "Base" FROM "Artifacts" WHERE "Digest" = {digest}""",
                row => new ArtifactRow
                {
                    Digest = digest,
                    Size = row.GetInt64(0),
                    Base = row.IsDBNull(1) ? null : row.GetString(1),
                }
            )
            .SingleOrDefault();

    // One query for each, since a connection cannot read the base's chunks beside them.
    private static IEnumerable<byte[]> Chunks(ILedgerConnection ledger, ArtifactRow? artifact)
    {
        for (
            int position = 0;
            artifact is not null && position < ChunkCount(artifact.Size);
            position++
        )
        {
            if (Chunk(ledger, artifact, position) is not { } chunk)
            {
                yield break;
            }

            yield return chunk;
        }
    }

    private static byte[]? Chunk(ILedgerConnection ledger, ArtifactRow artifact, int position) =>
        Chunk(ledger, artifact.Digest, position, ledger.BaseChunk(artifact.Base, position));

    private static byte[]? Chunk(
        ILedgerConnection ledger,
        string digest,
        int position,
        byte[] basis
    ) =>
        ledger
            .Query(
                $"""SELECT "Encoding", "Bytes" FROM "Chunks" WHERE "Digest" = {digest} AND "Position" = {position}""",
                row => Decoded(row, basis)
            )
            .SingleOrDefault();

    private static byte[] Decoded(DbDataReader row, byte[] basis) =>
        Enum.TryParse(row.GetString(0), out ChunkEncoding encoding)
            ? ChunkCodec.Decode(encoding, row.GetFieldValue<byte[]>(1), basis)
            : [];
}

using ZstdSharp;
using ZstdSharp.Unsafe;

namespace ShockPlatform.Ledger;

/// <summary>
/// How a chunk's bytes are stored. Stores hold these names for ever, and docs/capacity.md
/// describes them.
/// </summary>
internal enum ChunkEncoding
{
    Plain,

    /// <summary>Zstandard, with the base's chunk as its dictionary. For text.</summary>
    Text,

    /// <summary>
    /// Zstandard of the XOR with the base's chunk, with every eighth byte put together. The doubles
    /// of a column share their high bytes, and those of two like results share more.
    /// </summary>
    Numbers,
}

/// <summary>
/// Compresses chunks. The basis is the chunk at the same position of a similar artifact, or empty.
/// </summary>
internal static class ChunkCodec
{
    private const int Level = 1;

    // As powers of two: enough to find any part of a basis of 1 MiB again.
    private const int HashBits = 20;
    private const int WindowBits = 22;

    public static byte[] Encode(ChunkEncoding encoding, ReadOnlySpan<byte> chunk, byte[] basis)
    {
        if (encoding == ChunkEncoding.Plain)
        {
            return chunk.ToArray();
        }

        using var zstd = new Compressor(Level);
        if (encoding == ChunkEncoding.Numbers)
        {
            return zstd.Wrap(ToPlanes(Xor(chunk.ToArray(), basis))).ToArray();
        }

        if (basis.Length > 0)
        {
            zstd.SetParameter(ZSTD_cParameter.ZSTD_c_hashLog, HashBits);
            zstd.SetParameter(ZSTD_cParameter.ZSTD_c_windowLog, WindowBits);
            zstd.LoadDictionary(AsDictionary(basis));
        }

        return zstd.Wrap(chunk).ToArray();
    }

    /// <summary>Empty if the bytes are too damaged to read.</summary>
    public static byte[] Decode(ChunkEncoding encoding, byte[] stored, byte[] basis)
    {
        if (encoding == ChunkEncoding.Plain)
        {
            return stored;
        }

        using var zstd = new Decompressor();
        if (encoding == ChunkEncoding.Text && basis.Length > 0)
        {
            zstd.LoadDictionary(AsDictionary(basis));
        }

        try
        {
            Span<byte> bytes = zstd.Unwrap(stored, ArtifactStore.ChunkBytes);
            return encoding == ChunkEncoding.Text ? bytes.ToArray() : Xor(FromPlanes(bytes), basis);
        }
        catch (ZstdException)
        {
            return [];
        }
    }

    // The zero keeps a user's bytes from passing for the header of a trained dictionary.
    private static byte[] AsDictionary(byte[] basis) => [0, .. basis];

    private static byte[] Xor(byte[] bytes, byte[] basis)
    {
        for (int i = Math.Min(bytes.Length, basis.Length) - 1; i >= 0; i--)
        {
            bytes[i] ^= basis[i];
        }

        return bytes;
    }

    private static byte[] ToPlanes(ReadOnlySpan<byte> bytes)
    {
        var planes = new byte[bytes.Length];
        int next = 0;
        for (int plane = 0; plane < sizeof(double); plane++)
        {
            for (int i = plane; i < bytes.Length; i += sizeof(double))
            {
                planes[next++] = bytes[i];
            }
        }

        return planes;
    }

    private static byte[] FromPlanes(ReadOnlySpan<byte> planes)
    {
        var bytes = new byte[planes.Length];
        int next = 0;
        for (int plane = 0; plane < sizeof(double); plane++)
        {
            for (int i = plane; i < bytes.Length; i += sizeof(double))
            {
                bytes[i] = planes[next++];
            }
        }

        return bytes;
    }
}

using System.Security.Cryptography;
using ShockPlatform.Ledger;
using ShockPlatform.Ledger.Sqlite;

namespace ShockPlatform.Tests.Coordination;

public sealed class JournalModeTests : IDisposable
{
    private static readonly byte[] Bytes = [.. Enumerable.Range(0, 50_000).Select(i => (byte)i)];
    private static readonly string Digest = Convert.ToHexStringLower(SHA256.HashData(Bytes));

    private readonly StoreFile file = new(Directory.CreateTempSubdirectory("shock-").FullName);

    public void Dispose() => Directory.Delete(file.Directory, recursive: true);

    [Fact]
    public void A_large_write_passes_the_log_by_and_leaves_the_store_shared()
    {
        using var writer = EmbeddedConnection.Open(file);

        Assert.Equal("delete", ModeOfLargeWrite(writer));

        using var reader = EmbeddedConnection.Open(file);
        Assert.True(reader.IsSound(Digest));
        Assert.Equal("wal", ModeOf(reader));
    }

    [Fact]
    public void Beside_another_connection_it_goes_through_the_log()
    {
        using var writer = EmbeddedConnection.Open(file);
        using var reader = EmbeddedConnection.Open(file);

        Assert.Equal("wal", ModeOfLargeWrite(writer));
        Assert.True(reader.IsSound(Digest));
    }

    [Fact]
    public void One_that_fails_stores_nothing_and_leaves_the_store_shared()
    {
        using var writer = EmbeddedConnection.Open(file);
        void Fail()
        {
            writer.PutArtifact(Digest, Bytes, Packing.None);
            throw new IOException();
        }

        Assert.Throws<IOException>(() => writer.Write(Fail, EmbeddedConnection.LargeWrite));

        using var reader = EmbeddedConnection.Open(file);
        Assert.Null(reader.ArtifactSize(Digest));
        Assert.Equal("wal", ModeOf(reader));
    }

    [Fact]
    public void The_next_write_mends_a_store_that_a_killed_one_left_without_its_log()
    {
        using var writer = EmbeddedConnection.Open(file);
        writer.Execute($"PRAGMA journal_mode = DELETE");

        writer.Write(() => writer.PutArtifact(Digest, Bytes));

        Assert.Equal("wal", ModeOf(writer));
    }

    private static string ModeOf(EmbeddedConnection store) =>
        store.Query($"PRAGMA journal_mode", row => row.GetString(0)).Single();

    private static string ModeOfLargeWrite(EmbeddedConnection store)
    {
        string mode = "";
        store.Write(
            () =>
            {
                store.PutArtifact(Digest, Bytes, Packing.None);
                mode = ModeOf(store);
            },
            EmbeddedConnection.LargeWrite
        );
        return mode;
    }
}

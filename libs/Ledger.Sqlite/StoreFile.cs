using Microsoft.Data.Sqlite;

namespace ShockPlatform.Ledger.Sqlite;

/// <summary>
/// The one SQLite file of an embedded store, which several processes may use at once.
/// </summary>
internal sealed record StoreFile(string Directory)
{
    public const string Name = "shock.db";

    // How long to wait for another process that is writing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public string FullPath => Path.GetFullPath(Path.Combine(Directory, Name));

    public bool Exists => File.Exists(Path.Combine(Directory, Name));

    // With no pool, the last connection to close folds the write-ahead log back, and the store is
    // one file at rest.
    public string ConnectionString =>
        new SqliteConnectionStringBuilder
        {
            DataSource = FullPath,
            Pooling = false,
            DefaultTimeout = (int)Patience.TotalSeconds,
        }.ToString();

    /// <exception cref="StoreException">In place of the file's own failures.</exception>
    public T Opening<T>(Func<T> open)
    {
        try
        {
            return open();
        }
        catch (Exception failure)
            when (failure is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new StoreException(
                $"The store {FullPath} cannot be opened: {failure.Message}",
                failure
            );
        }
    }

    /// <summary>Keeps other processes from creating or migrating the store.</summary>
    // EF Core's own lock is a row, which a killed process leaves behind for ever. A file lock goes
    // with its process.
    public FileStream LockSchema()
    {
        string path = $"{FullPath}.lock";
        for (DateTime deadline = DateTime.UtcNow + Patience; ; Thread.Sleep(10))
        {
            try
            {
                return new FileStream(
                    path,
                    FileMode.OpenOrCreate,
                    FileAccess.Write,
                    FileShare.None
                );
            }
            catch (IOException) when (DateTime.UtcNow < deadline && File.Exists(path))
            {
                // Another process holds it.
            }
        }
    }
}

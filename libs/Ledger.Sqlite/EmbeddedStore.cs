using Microsoft.Data.Sqlite;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace ShockPlatform.Ledger.Sqlite;

/// <summary>The store in one SQLite file, which several processes may use at once.</summary>
internal sealed class EmbeddedStore : IDesignTimeDbContextFactory<LedgerContext>
{
    public const string FileName = "shock.db";

    // How long to wait for another process that is writing.
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    public static bool Exists(string directory) => File.Exists(Path.Combine(directory, FileName));

    /// <summary>Opens the store in this folder, creating it or bringing its schema up to date.</summary>
    /// <exception cref="StoreException">It cannot be opened.</exception>
    public static LedgerDatabase Open(string directory, TimeProvider? time = null)
    {
        string path = Path.GetFullPath(Path.Combine(directory, FileName));
        try
        {
            Directory.CreateDirectory(directory);
            DbContextOptions<LedgerContext> options = Options(path);
            var database = new LedgerDatabase(options, time ?? TimeProvider.System, chainLock: null);
            using var context = new LedgerContext(options);
            if (!IsCurrent(context, path))
            {
                Migrate(context, database, path);
            }

            return database;
        }
        catch (Exception failure) when (failure is SqliteException or IOException or UnauthorizedAccessException)
        {
            throw new StoreException($"The store {path} cannot be opened: {failure.Message}", failure);
        }
    }

    LedgerContext IDesignTimeDbContextFactory<LedgerContext>.CreateDbContext(string[] args) => new(Options(FileName));

    // With no pool, the last connection to close folds the write-ahead log back, and the store is one file at rest.
    private static DbContextOptions<LedgerContext> Options(string path)
    {
        var connection = new SqliteConnectionStringBuilder { DataSource = path, Pooling = false, DefaultTimeout = (int)Patience.TotalSeconds };
        return new DbContextOptionsBuilder<LedgerContext>()
            .UseSqlite(connection.ToString(), sqlite => sqlite.MigrationsAssembly(typeof(EmbeddedStore).Assembly))
            .Options;
    }

    // Plain SQL, which is far quicker from a cold start than asking for the pending migrations.
    private static bool IsCurrent(LedgerContext context, string path)
    {
        using var connection = new SqliteConnection(context.Database.GetConnectionString());
        connection.Open();
        List<string> tables = Column(connection, "SELECT name FROM sqlite_master WHERE type = 'table'");
        List<string> applied = tables.Contains("__EFMigrationsHistory") ? Column(connection, "SELECT MigrationId FROM __EFMigrationsHistory") : [];
        string[] known = [.. context.Database.GetMigrations()];
        if (applied.Except(known).Any())
        {
            throw new StoreException($"The store {path} was written by a newer version of ShockPlatform. Upgrade to open it.");
        }

        return applied.Count == known.Length && Column(connection, "SELECT RunId FROM UnauditedRuns LIMIT 1").Count == 0;
    }

    // EF Core's own lock is a row, which a killed process leaves behind for ever. A file lock goes with its process.
    private static void Migrate(LedgerContext context, LedgerDatabase database, string path)
    {
        using FileStream exclusive = Lock($"{path}.lock");
        context.Database.OpenConnection();
        context.Database.ExecuteSqlRaw("PRAGMA page_size = 16384; PRAGMA journal_mode = WAL; DROP TABLE IF EXISTS __EFMigrationsLock;");
        context.Database.Migrate();
        database.Write(RunLedger.AdoptUnaudited);
    }

    private static FileStream Lock(string path)
    {
        for (DateTime deadline = DateTime.UtcNow + Patience; ; Thread.Sleep(50))
        {
            try
            {
                return new FileStream(path, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None);
            }
            catch (IOException) when (DateTime.UtcNow < deadline && File.Exists(path))
            {
                // Another process is migrating.
            }
        }
    }

    private static List<string> Column(SqliteConnection connection, string sql)
    {
        using var command = new SqliteCommand(sql, connection);
        using SqliteDataReader reader = command.ExecuteReader();
        var values = new List<string>();
        while (reader.Read())
        {
            values.Add(reader.GetString(0));
        }

        return values;
    }
}

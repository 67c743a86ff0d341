using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;

namespace ShockPlatform.Ledger.Sqlite;

/// <summary>The embedded store through EF Core.</summary>
internal sealed class EmbeddedStore : IDesignTimeDbContextFactory<LedgerContext>
{
    /// <summary>
    /// Opens the store in this folder, creating it or bringing its schema up to date.
    /// </summary>
    /// <exception cref="StoreException">It cannot be opened.</exception>
    public static LedgerDatabase Open(string directory, TimeProvider? time = null)
    {
        var file = new StoreFile(directory);
        if (EmbeddedConnection.NeedsMigration(file))
        {
            return Migrate(file, time);
        }

        EmbeddedConnection.Open(file).Dispose();
        return Database(file, time);
    }

    /// <exception cref="StoreException">
    /// It cannot be opened, or its schema is newer than this version.
    /// </exception>
    public static LedgerDatabase Migrate(StoreFile file, TimeProvider? time = null) =>
        file.Opening(() =>
        {
            LedgerDatabase database = Database(file, time);
            using FileStream exclusive = file.LockSchema();
            using LedgerContext context = database.Open();
            context.Database.OpenConnection();
            if (context.HasUnknownMigrations())
            {
                throw new StoreException(
                    $"The store {file.FullPath} was written by a newer version of ShockPlatform. Upgrade to open it."
                );
            }

            context.Database.ExecuteSqlRaw(
                $"{EmbeddedSchema.Settings} DROP TABLE IF EXISTS __EFMigrationsLock;"
            );
            context.Database.Migrate();
            database.Write(RunLedger.AdoptUnaudited);
            return database;
        });

    LedgerContext IDesignTimeDbContextFactory<LedgerContext>.CreateDbContext(string[] args) =>
        Database(new StoreFile("."), null).Open();

    private static LedgerDatabase Database(StoreFile file, TimeProvider? time)
    {
        DbContextOptions<LedgerContext> options = new DbContextOptionsBuilder<LedgerContext>()
            .UseSqlite(file.ConnectionString, sqlite =>
                sqlite.MigrationsAssembly(typeof(EmbeddedStore).Assembly)
            )
            .Options;
        return new LedgerDatabase(options, time ?? TimeProvider.System, chainLock: null);
    }
}

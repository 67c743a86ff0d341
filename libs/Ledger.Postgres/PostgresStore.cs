using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Npgsql;

namespace ShockPlatform.Ledger.Postgres;

internal sealed class PostgresStore : IDesignTimeDbContextFactory<LedgerContext>
{
    // Keys of advisory locks.
    private const string ChainLock = "SELECT pg_advisory_xact_lock(7461001)";
    private const string MigrationLock = "SELECT pg_advisory_lock(7461002)";

    /// <summary>
    /// Opens the database, which must exist, and brings its schema up to date. Several instances
    /// may do so at once.
    /// </summary>
    /// <exception cref="StoreException">Its schema is newer than this version.</exception>
    public static LedgerDatabase Open(string connectionString, TimeProvider? time = null)
    {
        // Not pooled, so that closing the connection gives up the lock.
        using (
            var context = new LedgerContext(
                Options(
                    new NpgsqlConnectionStringBuilder(connectionString)
                    {
                        Pooling = false,
                    }.ToString()
                )
            )
        )
        {
            context.Database.OpenConnection();
            context.Database.ExecuteSqlRaw(MigrationLock);
            if (context.HasUnknownMigrations())
            {
                throw new StoreException(
                    "The database was written by a newer version of ShockPlatform. Upgrade to open it."
                );
            }

            context.Database.Migrate();
        }

        return new LedgerDatabase(
            Options(connectionString),
            time ?? TimeProvider.System,
            ChainLock
        );
    }

    LedgerContext IDesignTimeDbContextFactory<LedgerContext>.CreateDbContext(string[] args) =>
        new(Options("Database=design"));

    private static DbContextOptions<LedgerContext> Options(string connectionString) =>
        new DbContextOptionsBuilder<LedgerContext>()
            .UseNpgsql(connectionString, postgres =>
                postgres.MigrationsAssembly(typeof(PostgresStore).Assembly)
            )
            .Options;
}

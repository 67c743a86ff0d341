using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Design;
using Npgsql;

namespace ShockPlatform.Ledger.Postgres;

internal sealed class PostgresStore : IDesignTimeDbContextFactory<LedgerContext>
{
    // Advisory locks. Each ends with its transaction, since a pooler such as PgBouncer would hand
    // a session's lock on to its next client.
    private const string ChainLock = "SELECT pg_advisory_xact_lock(7461001)";
    private const string MigrationLock = "SELECT pg_advisory_xact_lock(7461002)";

    // Three instances, as in a rolling update of two, then leave a quarter of PostgreSQL's default
    // 100 connections free. Npgsql's own default lets one instance take them all.
    private const int DefaultPoolSize = 25;

    /// <summary>
    /// Opens the database, which must exist, and brings its schema up to date. Several instances
    /// may do so at once.
    /// </summary>
    /// <exception cref="StoreException">Its schema is newer than this version.</exception>
    public static LedgerDatabase Open(string connectionString, TimeProvider? time = null)
    {
        var connection = new NpgsqlConnectionStringBuilder(connectionString);
        if (!connection.ShouldSerialize("Maximum Pool Size"))
        {
            connection.MaxPoolSize = Math.Max(DefaultPoolSize, connection.MinPoolSize);
        }

        // Nothing is left in a session, so there is nothing to reset. A pooler could not take it
        // either.
        if (!connection.ShouldSerialize("No Reset On Close"))
        {
            connection.NoResetOnClose = true;
        }

        var database = new LedgerDatabase(
            Options(connection.ToString()),
            time ?? TimeProvider.System,
            ChainLock
        );

        // Migrating takes an exclusive lock even with nothing to do, and so waits for any backup.
        if (database.Read(NeedsMigration))
        {
            connection.Pooling = false;
            Migrate(Options(connection.ToString()));
        }

        return database;
    }

    LedgerContext IDesignTimeDbContextFactory<LedgerContext>.CreateDbContext(string[] args) =>
        new(Options("Database=design"));

    private static bool NeedsMigration(LedgerContext context) =>
        context.HasUnknownMigrations()
            ? throw new StoreException(
                "The database was written by a newer version of ShockPlatform. Upgrade to open it."
            )
            : context.Database.GetPendingMigrations().Any();

    // EF Core's own lock is on its history table, so it does not cover the making of that table.
    private static void Migrate(DbContextOptions<LedgerContext> options)
    {
        using var guard = new LedgerContext(options);
        using var holding = guard.Database.BeginTransaction();
        guard.Database.ExecuteSqlRaw(MigrationLock);

        using var context = new LedgerContext(options);
        if (NeedsMigration(context))
        {
            context.Database.Migrate();
        }
    }

    private static DbContextOptions<LedgerContext> Options(string connectionString) =>
        new DbContextOptionsBuilder<LedgerContext>()
            .UseNpgsql(connectionString, postgres =>
                postgres.MigrationsAssembly(typeof(PostgresStore).Assembly)
            )
            .Options;
}

using System.Data.Common;
using Microsoft.Data.Sqlite;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Ledger.Sqlite;

/// <summary>The embedded store in plain SQL.</summary>
internal sealed class EmbeddedConnection : ILedgerConnection
{
    // In bytes: enough to repay two changes of the journal.
    public const long LargeWrite = 8 << 20;

    private readonly SqliteConnection connection;

    private EmbeddedConnection(StoreFile file)
    {
        connection = new SqliteConnection(file.ConnectionString);
        connection.Open();
    }

    public List<AuditEntry> PendingAudit { get; } = [];

    public string Workspace { get; set; } = Workspaces.Default;

    /// <summary>Whether there is a store whose schema is not this version's.</summary>
    /// <exception cref="StoreException">It cannot be opened.</exception>
    public static bool NeedsMigration(StoreFile file) =>
        file.Exists
        && file.Opening(() =>
        {
            using var store = new EmbeddedConnection(file);
            return !store.IsEmpty() && !store.IsCurrent();
        });

    /// <summary>Creates the store if there is none. It must not need migration.</summary>
    /// <exception cref="StoreException">It cannot be opened.</exception>
    public static EmbeddedConnection Open(StoreFile file) =>
        file.Opening(() =>
        {
            Directory.CreateDirectory(file.Directory);
            var store = new EmbeddedConnection(file);
            try
            {
                store.CreateIfEmpty(file);
                return store;
            }
            catch
            {
                store.Dispose();
                throw;
            }
        });

    public DbCommand CreateCommand() => connection.CreateCommand();

    /// <summary>Commits the changes together with their audit entries, or none of them.</summary>
    /// <param name="bytes">About how many they add.</param>
    public void Write(Action write, long bytes = 0)
    {
        PendingAudit.Clear();
        if (bytes >= LargeWrite)
        {
            JournalMode.TryTakeOver(connection);
        }

        try
        {
            using SqliteTransaction transaction = connection.BeginTransaction();
            write();
            AuditLog.Append(this, AuditLog.Now(TimeProvider.System));
            transaction.Commit();
        }
        finally
        {
            JournalMode.Share(connection);
        }
    }

    public void Dispose() => connection.Dispose();

    private bool IsEmpty() => !this.Query($"SELECT 1 FROM sqlite_master", _ => true).Any();

    private bool IsCurrent() =>
        this.Query($"SELECT 1 FROM sqlite_master WHERE name = '__EFMigrationsHistory'", _ => true)
            .Any()
        && this.Query(
                $"SELECT MigrationId FROM __EFMigrationsHistory ORDER BY MigrationId DESC",
                row => row.GetString(0)
            )
            .FirstOrDefault() == EmbeddedSchema.LatestMigration
        && !this.Query($"SELECT 1 FROM UnauditedRuns", _ => true).Any();

    private void CreateIfEmpty(StoreFile file)
    {
        if (!IsEmpty())
        {
            return;
        }

        using FileStream exclusive = file.LockSchema();
        if (IsEmpty())
        {
            using SqliteCommand create = connection.CreateCommand();
            create.CommandText =
                $"{EmbeddedSchema.Settings} BEGIN IMMEDIATE; {EmbeddedSchema.Script()} COMMIT;";
            create.ExecuteNonQuery();
        }
    }
}

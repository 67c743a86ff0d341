using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace ShockPlatform.Ledger.Sqlite;

/// <summary>
/// A store keeps a write-ahead log, so that readers never hold up a writer. But each byte is then
/// written twice, which was a quarter of a million obligors' time. A rollback journal is as safe,
/// and writes new pages once.
/// </summary>
internal static class JournalMode
{
    /// <summary>
    /// Takes the whole file and gives it a rollback journal, unless another connection has it open.
    /// Others then wait for <see cref="Share"/>.
    /// </summary>
    public static void TryTakeOver(SqliteConnection store)
    {
        if (Try(store, "PRAGMA journal_mode = DELETE"))
        {
            _ = Try(store, "PRAGMA locking_mode = EXCLUSIVE");
        }
    }

    /// <summary>
    /// Returns to the log. If that fails, or the process is killed first, the store works all the
    /// same, and the next run returns it.
    /// </summary>
    public static void Share(SqliteConnection store) =>
        _ = Try(store, "PRAGMA locking_mode = NORMAL; PRAGMA journal_mode = WAL");

    // A command would wait for a busy store.
    private static bool Try(SqliteConnection store, string sql) =>
        raw.sqlite3_exec(store.Handle, sql) == raw.SQLITE_OK;
}

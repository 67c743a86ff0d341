using System.Data;
using Microsoft.EntityFrameworkCore;
using ShockPlatform.Ledger.Auditing;

namespace ShockPlatform.Ledger;

/// <summary>
/// One store, of either provider. Every change that the API makes goes through
/// <see cref="Write{T}"/>.
/// </summary>
/// <param name="chainLock">
/// SQL that keeps other writers off the audit log until the transaction ends. Null for a database
/// with one writer at a time.
/// </param>
internal sealed class LedgerDatabase(
    DbContextOptions<LedgerContext> options,
    TimeProvider time,
    string? chainLock
)
{
    // SQLite makes a second writer poll. Waiting in line is quicker.
    private Lock OneWriter { get; init; } = new();

    private string? Scope { get; init; }

    public TimeProvider Time => time;

    public DateTime Now => AuditLog.Now(time);

    public string Workspace => Scope ?? Workspaces.Default;

    /// <summary>The same store, showing one workspace alone.</summary>
    public LedgerDatabase In(string workspace) =>
        new(options, time, chainLock) { OneWriter = OneWriter, Scope = workspace };

    /// <summary>The same store, showing every workspace.</summary>
    public LedgerDatabase Whole() => new(options, time, chainLock) { OneWriter = OneWriter };

    public LedgerContext Open() => new(options, Scope);

    public T Read<T>(Func<LedgerContext, T> read)
    {
        using LedgerContext context = Open();
        context.ChangeTracker.QueryTrackingBehavior = QueryTrackingBehavior.NoTracking;
        return read(context);
    }

    /// <summary>
    /// Reads one state of the store, whatever is written meanwhile, and keeps no writer waiting.
    /// </summary>
    public T ReadSnapshot<T>(Func<LedgerContext, T> read) =>
        Read(context =>
        {
            // SQLite's provider starts a deferred transaction only at this level. Its write-ahead
            // log makes that a snapshot.
            using var transaction = context.Database.BeginTransaction(
                chainLock is null ? IsolationLevel.ReadUncommitted : IsolationLevel.RepeatableRead
            );
            return read(context);
        });

    public void Write(Action<LedgerContext> write) =>
        Write(context =>
        {
            write(context);
            return true;
        });

    /// <summary>Commits the changes together with their audit entries, or none of them.</summary>
    public T Write<T>(Func<LedgerContext, T> write)
    {
        if (chainLock is not null)
        {
            return Transact(write);
        }

        lock (OneWriter)
        {
            return Transact(write);
        }
    }

    /// <summary>
    /// As <see cref="Write{T}"/>, while nothing else is audited, so that what it read still holds
    /// when it commits. It must be brief, and only add rows.
    /// </summary>
    public T WriteAlone<T>(Func<LedgerContext, T> write) =>
        Write(context =>
        {
            if (chainLock is not null)
            {
                context.Database.ExecuteSqlRaw(chainLock);
            }

            return write(context);
        });

    private T Transact<T>(Func<LedgerContext, T> write)
    {
        using LedgerContext context = Open();
        using var transaction = context.Database.BeginTransaction();

        // A failure ends the whole transaction, so a savepoint would only cost round trips.
        context.Database.AutoSavepointsEnabled = false;
        T value = write(context);
        context.SaveChanges();
        if (context.PendingAudit.Count > 0)
        {
            // The last lock that any transaction takes, so it joins no deadlock and is held
            // briefly.
            if (chainLock is not null)
            {
                context.Database.ExecuteSqlRaw(chainLock);
            }

            AuditLog.Append(context, Now);
        }

        transaction.Commit();
        context.AfterCommit.ForEach(action => action());
        return value;
    }
}

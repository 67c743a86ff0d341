using System.Data.Common;
using Google.Protobuf.WellKnownTypes;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Storage;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger.Auditing;

/// <summary>The append-only hash chain of who did what.</summary>
internal static class AuditLog
{
    public const string Finished = "finished";
    public const string FiringFailed = "firing failed";

    public static void Audit(this LedgerContext context, string actor, string action, string subject, string detail = "")
        => context.PendingAudit.Add(new AuditEntry { Actor = actor, Action = action, Subject = subject, Detail = detail });

    /// <summary>An entry that vouches for a record written in the same transaction.</summary>
    public static void Audit(this LedgerContext context, string actor, string action, Sealed record, string detail = "")
        => context.PendingAudit.Add(new AuditEntry { Actor = actor, Action = action, Subject = record.Subject, Detail = detail, Seal = record.Seal });

    /// <summary>The last entry's sequence and hash.</summary>
    // Plain ADO, since compiling one query would add a third of a second to every `shock run`.
    public static Checkpoint Head(LedgerContext context)
    {
        context.Database.OpenConnection();
        using DbCommand command = context.Database.GetDbConnection().CreateCommand();
        command.Transaction = context.Database.CurrentTransaction?.GetDbTransaction();
        command.CommandText = """SELECT "Sequence", "Hash" FROM "AuditLog" ORDER BY "Sequence" DESC LIMIT 1""";
        using DbDataReader reader = command.ExecuteReader();
        return reader.Read() ? new Checkpoint { Sequence = reader.GetInt64(0), Hash = reader.GetString(1) } : new Checkpoint { Hash = AuditHash.Genesis };
    }

    /// <summary>Joins the pending entries to the chain. The caller holds the chain's lock until it commits.</summary>
    public static void Append(LedgerContext context, DateTime now)
    {
        Checkpoint head = Head(context);
        (long sequence, string hash) = (head.Sequence, head.Hash);
        foreach (AuditEntry entry in context.PendingAudit)
        {
            entry.Sequence = ++sequence;
            entry.Time = Timestamp.FromDateTime(now);
            hash = AuditHash.Link(hash, AuditHash.Content(entry));
            context.Database.ExecuteSql($"""
                INSERT INTO "AuditLog" ("Sequence", "Time", "Actor", "Action", "Subject", "Detail", "Seal", "Hash")
                VALUES ({sequence}, {now}, {entry.Actor}, {entry.Action}, {entry.Subject}, {entry.Detail}, {entry.Seal}, {hash})
                """);
        }
    }
}

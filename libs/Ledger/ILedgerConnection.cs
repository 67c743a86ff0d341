using System.Data.Common;
using System.Globalization;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Ledger;

/// <summary>
/// A connection that takes the plain SQL that both databases share. All that a local run reads and
/// writes goes this way, since EF Core takes half a second to start and cannot be compiled to
/// native code.
/// </summary>
internal interface ILedgerConnection : IDisposable
{
    /// <summary>
    /// Entries for the audit log, which join its chain when the transaction commits.
    /// </summary>
    List<AuditEntry> PendingAudit { get; }

    /// <summary>
    /// Whose catalog, uploads and runs it finds, and whose audit entries it adds.
    /// </summary>
    string Workspace { get; }

    /// <summary>Within the current transaction, if there is one.</summary>
    DbCommand CreateCommand();
}

/// <summary>Each hole of a statement becomes a parameter, never text.</summary>
internal static class PlainSql
{
    // SQLite's provider searches all of a command's parameters for each one.
    private const int MostInBatch = 20;

    /// <summary>Gives the number of rows changed.</summary>
    public static int Execute(this ILedgerConnection connection, FormattableString sql)
    {
        using DbCommand command = Command(connection, sql);
        return command.ExecuteNonQuery();
    }

    /// <summary>Sends several statements in one round trip.</summary>
    public static void ExecuteAll(
        this ILedgerConnection connection,
        IEnumerable<FormattableString> statements
    )
    {
        foreach (FormattableString[] batch in statements.Chunk(MostInBatch))
        {
            using DbCommand command = Command(connection, batch);
            command.ExecuteNonQuery();
        }
    }

    /// <summary>The rows are fetched as they are taken.</summary>
    public static IEnumerable<T> Query<T>(
        this ILedgerConnection connection,
        FormattableString sql,
        Func<DbDataReader, T> read
    )
    {
        using DbCommand command = Command(connection, sql);
        using DbDataReader reader = command.ExecuteReader();
        while (reader.Read())
        {
            yield return read(reader);
        }
    }

    private static DbCommand Command(
        ILedgerConnection connection,
        params FormattableString[] statements
    )
    {
        DbCommand command = connection.CreateCommand();
        command.CommandText = string.Join(
            ';',
            statements.Select(sql =>
                string.Format(
                    CultureInfo.InvariantCulture,
                    sql.Format,
                    Array.ConvertAll<object?, object>(sql.GetArguments(), value =>
                        AddParameter(command, value)
                    )
                )
            )
        );
        return command;
    }

    // Gives its name.
    private static string AddParameter(DbCommand command, object? value)
    {
        DbParameter parameter = command.CreateParameter();
        parameter.ParameterName = $"@p{command.Parameters.Count}";
        parameter.Value = value switch
        {
            null => DBNull.Value,
            Enum member => member.ToString(),
            _ => value,
        };
        command.Parameters.Add(parameter);
        return parameter.ParameterName;
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>Gets a table's bytes: from a path in the client, and by digest everywhere else.</summary>
/// <exception cref="IOException">With a message for the user.</exception>
internal delegate Artifact TableOpener(Table table);

/// <summary>What regulatory capital needs of each obligor.</summary>
/// <param name="Losses">Exposure times loss given default.</param>
/// <param name="Pds">Over one year.</param>
internal sealed record CreditExposures(double[] Losses, double[] Pds);

/// <summary>What every model's resolver needs from the job around it.</summary>
internal sealed class ModelContext(Job job, TableOpener openTable, Stress stress, Workers workers)
{
    private readonly List<Artifact> tables = [];

    /// <summary>In years. NaN after a fault.</summary>
    public double Horizon => job.Horizon;

    /// <summary>With its settings resolved, but its method still as it was asked for.</summary>
    public Job Job => job;

    public Stress Stress => stress;

    /// <summary>Set by the resolver of a credit book.</summary>
    public CreditExposures? CreditExposures { get; set; }

    public Workers Workers => workers;

    public CancellationToken Cancellation => workers.Cancellation;

    public IReadOnlyList<Artifact> Tables => tables;

    /// <summary>Reads a table, and pins its digest in the job. Gives null if it cannot be opened.</summary>
    public T? Read<T>(Table table, Field at, Func<TableReader, T?> read)
        where T : class
    {
        if (Open(table, at) is not { } file)
        {
            return null;
        }

        T? value = Read(table, at, file, read);
        if (table.Digest.Length > 0 && !table.Digest.Equals(file.Digest, StringComparison.OrdinalIgnoreCase))
        {
            at["digest"].Report($"does not match {file.Name}, whose SHA-256 is {file.Digest}. Restore the file, or leave the digest out.");
        }

        table.Digest = file.Digest;
        tables.Add(file);
        return value;
    }

    private static T? Read<T>(Table table, Field at, Artifact file, Func<TableReader, T?> read)
        where T : class
    {
        try
        {
            using TableReader? reader = TableReader.Open(table, at, file);
            if (reader is { Header.Count: 0 })
            {
                reader.ReportHeader("", "is empty. It needs a header and at least one row.");
            }

            return reader is { Header.Count: > 0 } ? read(reader) : null;
        }
        catch (Exception failure) when (SheetRows.IsWorkbook(file) && SheetRows.IsDamage(failure))
        {
            at.Source.Faults.Add(new Fault(file.Name, 0, "", $"cannot be read as a workbook: {failure.Message} Save it as .xlsx with no password, or as CSV."));
            return null;
        }
    }

    private Artifact? Open(Table table, Field at)
    {
        try
        {
            if ((table.File.Length > 0) == (table.DataSet.Length > 0))
            {
                at["file"].Report("a table comes from one place. Give its path, relative to the job file, or else the name of a dataSet.");
            }
            else if (table.HasVersion && table.DataSet.Length == 0)
            {
                at["version"].Report("only applies to a dataSet.");
            }
            else
            {
                return openTable(table);
            }
        }
        catch (IOException failure)
        {
            at[table.DataSet.Length > 0 ? "dataSet" : "file"].Report(failure.Message);
        }

        return null;
    }
}

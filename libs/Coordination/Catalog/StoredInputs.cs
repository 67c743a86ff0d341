using System.Globalization;
using ShockPlatform.Contracts.V1;
using ShockPlatform.Hosting;
using ShockPlatform.Ledger;
using ShockPlatform.Pipeline.Artifacts;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Jobs;

namespace ShockPlatform.Coordination.Catalog;

/// <summary>
/// What a job can take from the store: a saved job, data sets, uploaded files, and runs as parts.
/// </summary>
/// <param name="connect">Is only called when the job needs the store.</param>
internal sealed class StoredInputs(Func<ILedgerConnection> connect)
{
    private readonly SortedSet<string> warnings = new(StringComparer.Ordinal);

    public DataSetChoice Choice { get; init; } = new();

    /// <summary>
    /// About the data sets opened so far that stand for another date than the run.
    /// </summary>
    public IEnumerable<string> Warnings => warnings;

    /// <summary>The version that NAME or NAME@VERSION means.</summary>
    public static CatalogRow Entry(ILedgerConnection ledger, EntryKind kind, string label)
    {
        string[] parts = label.Split('@', 2);
        int? version = parts switch
        {
            [_] => null,
            _ when int.TryParse(
                    parts[1],
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out int number
                ) => number,
            _ => 0,
        };
        return ledger.FindEntry(kind, parts[0], version)
            ?? throw Errors.NotFound(Absence(ledger, kind, parts[0], version));
    }

    /// <summary>
    /// Replaces a saved job's name with what was saved, under the caller's own method, trials and
    /// seed.
    /// </summary>
    /// <param name="savedJob">NAME@VERSION, or empty if the job is not a saved one.</param>
    public JobInput Expand(JobInput input, out string savedJob)
    {
        savedJob = "";
        if (!input.HasSaved)
        {
            return input;
        }

        if (input.Tables.Count > 0)
        {
            throw Errors.Invalid(
                "input.tables",
                "cannot replace a saved job's tables. Let the job name a data set instead."
            );
        }

        using ILedgerConnection ledger = connect();
        CatalogRow entry = Entry(ledger, EntryKind.Job, input.Saved);
        JobInput saved = JobInput.Parser.ParseFrom(ledger.GetArtifact(entry.Digest).Span);
        JobInput replacements = input.Clone();
        replacements.ClearSource();
        replacements.FileName = "";
        saved.MergeFrom(replacements);
        savedJob = entry.Label();
        return saved;
    }

    /// <summary>
    /// Of a job's tables and of the runs that are its parts, as far as they are there.
    /// </summary>
    /// <param name="input">Expanded.</param>
    public long SizeOf(JobInput input)
    {
        var intake = new JobIntake(input);
        IncludedJobs included = intake.Include(table => Open(table, intake));
        using ILedgerConnection ledger = connect();
        return intake.Tables.Sum(SizeOfTable)
            + included.Runs.Sum(named => RunsAsParts.InputBytes(ledger, named.Part.Run));

        long SizeOfTable(Table table) =>
            table.DataSet.Length > 0
                ? Choice.Find(ledger, table)?.Size ?? 0
                : ledger.HeldSize(intake.DigestOf(table) ?? "") ?? 0;
    }

    /// <summary>The data sets that a saved job names with no version.</summary>
    public string[] DataSetsOf(string savedJob) =>
        [
            .. Included(Expand(new JobInput { Saved = savedJob }, out _))
                .Tables.Where(table => table.DataSet.Length > 0 && !table.HasVersion)
                .Select(table => table.DataSet)
                .Distinct(),
        ];

    /// <summary>Pins a data set's version in the table.</summary>
    /// <exception cref="IOException">The table is not in the store.</exception>
    public Artifact Open(Table table, JobIntake intake)
    {
        using ILedgerConnection ledger = connect();
        if (table.DataSet.Length == 0)
        {
            return intake.DigestOf(table) is { } digest && ledger.HeldSize(digest) is not null
                ? new Artifact(ArtifactRole.Table, ledger.GetArtifact(digest), intake.PathOf(table))
                : throw new IOException(
                    $"{Fault.Quote(table.File)} has not been uploaded. "
                        + "Upload it, and give its digest under input.tables."
                );
        }

        int? version = table.HasVersion ? table.Version : null;
        CatalogRow entry = Choice.Find(ledger, table)
            ?? throw new IOException(Absence(ledger, EntryKind.DataSet, table.DataSet, version));
        table.Version = entry.Version;
        if (entry.AsOf.Length > 0 && Choice.AsOf.Length > 0 && entry.AsOf != Choice.AsOf)
        {
            warnings.Add(
                $"The run is as of {Choice.AsOf}, but its data set {entry.Label()} is as of "
                    + $"{entry.AsOf}."
            );
        }

        return new Artifact(ArtifactRole.Table, ledger.GetArtifact(entry.Digest), entry.Label());
    }

    /// <exception cref="IOException">There is no such run, or it did not succeed.</exception>
    public StoredRun OpenRun(string id)
    {
        using ILedgerConnection ledger = connect();
        return RunsAsParts.Open(ledger, id);
    }

    private JobIntake Included(JobInput input)
    {
        var intake = new JobIntake(input);
        intake.Include(table => Open(table, intake));
        return intake;
    }

    private static string Absence(
        ILedgerConnection ledger,
        EntryKind kind,
        string name,
        int? version
    )
    {
        string noun = kind == EntryKind.Job ? "saved job" : "data set";
        if (version is not null && ledger.FindEntry(kind, name) is { } latest)
        {
            return $"The {noun} {name} has versions 1 to {latest.Version}.";
        }

        return $"There is no {noun} {Fault.Quote(name)}. "
            + $"{Spelling.Advice(name, ledger.EntryNames(kind))}";
    }
}

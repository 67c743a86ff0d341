using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// Finds the column for each role, and writes what it found into the job's <see cref="Table"/>.
/// </summary>
internal sealed class TableColumns
{
    private static readonly Bounds Scale = new(1e-12, 1e12, "a multiplier");

    private readonly Table table;
    private readonly Field at;
    private readonly string file;
    private readonly TableRows rows;
    private readonly HashSet<string> namedByJob;
    private readonly HashSet<int> ignored = [];
    private readonly Dictionary<int, string> otherUses = [];
    private IReadOnlyCollection<string> roleNames = [];
    private Dictionary<int, ColumnShape>? shapes;

    public TableColumns(Table table, Field at, string file, TableRows rows)
    {
        this.table = table;
        this.at = at;
        this.file = file;
        this.rows = rows;
        namedByJob = [.. table.Columns.Keys];
        Roles = new ColumnRole?[Header.Count];
        foreach ((int i, string name) in table.Ignore.Index())
        {
            int[] matches = HeaderNames.Matches(Header, name);
            ignored.UnionWith(matches);
            if (matches.Length == 0 && Header.Count > 0)
            {
                at["ignore"]
                    [i]
                    .Report(
                        $"{file} has no column {Fault.Quote(name)}. {Spelling.Advice(name, Header)}"
                    );
            }
        }
    }

    public IReadOnlyList<string> Header => rows.Header;

    /// <summary>By column; null for one that plays none.</summary>
    public ColumnRole?[] Roles { get; }

    /// <summary>
    /// What was looked for and not found, and what the table could not use if it had it.
    /// </summary>
    public List<ColumnRole> Sought { get; } = [];

    public IEnumerable<int> All => Enumerable.Range(0, Header.Count);

    public IEnumerable<int> Unused =>
        All.Where(column => UseOf(column) is null && !ignored.Contains(column));

    public bool IsIgnored(int column) => ignored.Contains(column);

    public bool IsNamedByJob(string role) => namedByJob.Contains(role);

    /// <summary>
    /// Its role's name, or the key of the job that reads it. Null if it is not read.
    /// </summary>
    public string? UseOf(int column) =>
        Roles[column]?.Name
        ?? otherUses.GetValueOrDefault(column)
        ?? (rows.Filter.Reads(column) ? "where" : null);

    /// <summary>Notes a column that some key of the job reads, whatever its role.</summary>
    public void UseFor(string key, int column) => otherUses[column] = key;

    public int? Playing(string role) =>
        Array.FindIndex(Roles, played => played?.Name == role) is >= 0 and var column
            ? column
            : null;

    /// <summary>For a column that has no role yet.</summary>
    public ColumnShape ShapeOf(int column) =>
        (shapes ??= ColumnShape.Survey(rows, [.. All.Where(other => Roles[other] is null)]))[
            column
        ];

    /// <summary>Those that the job does not ignore.</summary>
    public int[] Matches(string name) =>
        [.. HeaderNames.Matches(Header, name).Where(column => !ignored.Contains(column))];

    /// <summary>Refuses entries of the job's mapping that name no role.</summary>
    public void CheckRoles(IReadOnlyCollection<string> roles)
    {
        roleNames = roles;
        foreach (
            string ours in table.Columns.Keys.Except(roles).Except([CommonRoles.Currency.Name])
        )
        {
            at["columns"]
                [ours]
                .Report($"is not a column that this model reads. {Spelling.Advice(ours, roles)}");
        }
    }

    /// <summary>
    /// By the job's mapping, else by a usual name, else by a plain one. Null if no column plays the
    /// role.
    /// </summary>
    public int? Optional(ColumnRole role) => Find(role, isRequired: false);

    /// <summary>The same, with a fault if there is none.</summary>
    public int? Required(ColumnRole role)
    {
        FaultMark since = at.Mark();
        int? column = Find(role, isRequired: true);
        if (column is null && since.IsClean)
        {
            ReportHeader(
                role.Name,
                $"no column has this name. Name the one to use in {at["columns"][role.Name].Path}. "
                    + Spelling.Advice(role.Name, [.. Unused.Select(other => Header[other])])
            );
        }

        return column;
    }

    public int Take(int column, ColumnRole role)
    {
        if (Roles[column] is { } other)
        {
            ReportHeader(
                Header[column],
                $"would serve both as {other.Name} and as {role.Name}. Give each its own column "
                    + $"under {at["columns"].Path}."
            );
        }

        Roles[column] ??= role;
        Sought.Remove(role);
        table.Columns[role.Name] = Header[column];
        return column;
    }

    /// <summary>Makes the job's entry for one role an entry for another.</summary>
    public void Reassign(ColumnRole from, ColumnRole to)
    {
        table.Columns[to.Name] = table.Columns[from.Name];
        table.Columns.Remove(from.Name);
        namedByJob.Add(to.Name);
    }

    /// <summary>By column: the job's scales, and those that the headers state.</summary>
    public Dictionary<int, double> Scales()
    {
        var scales = new Dictionary<int, double>();
        foreach ((string name, double scale) in table.Scales)
        {
            if (
                Only(table.Columns.GetValueOrDefault(name, name), at["scales"][name]) is { } column
                && !double.IsNaN(at["scales"][name].Checked(scale, Scale))
            )
            {
                scales[column] = scale;
            }
        }

        foreach (
            int column in All.Where(column =>
                Roles[column] is { IsNumeric: true } && !scales.ContainsKey(column)
            )
        )
        {
            if (StatedScale(column) is not 1 and var stated)
            {
                scales[column] = table.Scales[Header[column]] = stated;
            }
        }

        return scales;
    }

    // A job that names a column of millions may be written in millions throughout.
    private double StatedScale(int column)
    {
        double magnitude = HeaderUnit.Of(Header[column]).Magnitude;
        if (magnitude <= 1)
        {
            return magnitude;
        }

        string setting = $"{at["scales"].Path} to {{{Fault.Quote(Header[column])}: ";
        if (IsNamedByJob(Roles[column]!.Name))
        {
            at.Source.Warn(
                WarningCode.Assumed,
                $"The header {Fault.Quote(Header[column])} of {file} states a scale, but its "
                    + "numbers are taken as they stand. "
                    + $"Set {setting}{magnitude:0}}} to multiply them, or to 1."
            );
            return 1;
        }

        at.Source.Note(
            $"The numbers under {Fault.Quote(Header[column])} in {file} are multiplied by "
                + $"{magnitude:N0}. "
                + $"If the job's own amounts are in that unit too, set {setting}1}}."
        );
        return magnitude;
    }

    private int? Find(ColumnRole role, bool isRequired)
    {
        if (table.Columns.TryGetValue(role.Name, out string? theirs))
        {
            return Only(theirs, at["columns"][role.Name]) is { } named ? Take(named, role) : null;
        }

        int[] usual = role.MustBeNamed ? [] : UsualFor(role);
        int[] found = usual.Length > 0 || role.MustBeNamed ? usual : PlainFor(role, isRequired);
        if (found is [int only])
        {
            return Take(only, role);
        }

        if (found.Length > 1 && (isRequired || usual.Length > 1))
        {
            ReportHeader(
                role.Name,
                "could be any of the columns "
                    + $"{Spelling.List([.. found.Select(column => Header[column])])}. "
                    + $"Name the one to use in {at["columns"][role.Name].Path}."
            );
        }

        Sought.Add(role);
        return null;
    }

    private int[] UsualFor(ColumnRole role) =>
        [
            .. role
                .Usual.Prepend(role.Name)
                .SelectMany(Matches)
                .Distinct()
                .Where(column => !IsMappedElsewhere(column)),
        ];

    private int[] PlainFor(ColumnRole role, bool isRequired) =>
        [
            .. All.Where(column =>
                Roles[column] is null
                && !ignored.Contains(column)
                && !IsMappedElsewhere(column)
                && role.IsPlainlyNamedBy(Header[column])
                && !roleNames.Any(name => name != role.Name && Matches(name).Contains(column))
                && (
                    isRequired
                    || role.Kind is ValueKind.Key or ValueKind.Date
                    || role.Fits(ShapeOf(column))
                )
            ),
        ];

    private bool IsMappedElsewhere(int column) =>
        Roles[column] is null && table.Columns.Values.Contains(Header[column]);

    private int? Only(string theirs, Field setting)
    {
        int[] matches = HeaderNames.Matches(Header, theirs);
        if (matches is [int only] && !ignored.Contains(only))
        {
            return only;
        }

        setting.Report(
            matches.Length switch
            {
                0 => $"{file} has no column {Fault.Quote(theirs)}. "
                    + $"{Spelling.Advice(theirs, Header)}",
                1 => $"{Fault.Quote(theirs)} is also listed under ignore. Keep one or the other.",
                _ => $"{file} has several columns {Fault.Quote(theirs)}. Rename all but one.",
            }
        );
        return null;
    }

    private void ReportHeader(string field, string message) =>
        rows.Report(rows.HeaderLine, field, message);
}

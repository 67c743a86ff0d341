using ShockPlatform.Engine.Core;
using ShockPlatform.Pipeline.Faults;
using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// Judges, by its header and its values, whether a column that nothing reads could change the
/// figures.
/// </summary>
internal sealed class UnusedColumns(TableColumns columns, TableRows rows, string file, Field at)
{
    private const int MostWarnings = 10;
    private const int MostGuesses = 3;

    private static readonly string[] Remarks =
    [
        "comment",
        "note",
        "notes",
        "remark",
        "description",
        "memo",
        "narrative",
        "text",
    ];

    // Headers that end so say who, where or when a row is, and leave its figures alone.
    private static readonly string[] Descriptive =
    [
        "id",
        "no",
        "nr",
        "num",
        "number",
        "code",
        "ref",
        "reference",
        "key",
        "index",
        "row",
        "name",
        "postcode",
        "zip",
        "phone",
        "country",
        "region",
        "city",
        "state",
        "branch",
        "manager",
        "handler",
        "source",
        "latitude",
        "longitude",
        "lat",
        "lon",
        "magnitude",
        "age",
        "maturity",
        "tenor",
        "term",
        "coupon",
        "rating",
        "score",
    ];

    // Several losses of one of these are still several losses.
    private static readonly string[] Holders =
    [
        "policy",
        "customer",
        "client",
        "insured",
        "account",
        "contract",
        "post",
        "postcode",
        "zip",
        "branch",
        "location",
    ];

    /// <param name="harmless">
    /// Headers that this kind of table is known to have to no effect.
    /// </param>
    public void Judge(IReadOnlyCollection<string> harmless)
    {
        HashSet<int> known = [.. harmless.SelectMany(columns.Matches)];
        var doubts = new List<Doubt>();
        foreach (
            int column in columns.Unused.Where(column =>
                !known.Contains(column) && MayMatter(column)
            )
        )
        {
            ColumnRole[] guesses = Guesses(column);
            if (guesses.FirstOrDefault(role => role.IsFatal) is { } fatal)
            {
                rows.Report(
                    rows.HeaderLine,
                    columns.Header[column],
                    $"cannot be passed over. {Advice([fatal])}"
                );
            }
            else if (guesses.Length > 0)
            {
                doubts.Add(new Doubt(columns.Header[column], guesses));
            }
        }

        Warn(doubts);
    }

    private bool MayMatter(int column) =>
        !ColumnRole.Mentions(columns.Header[column], Remarks) && !columns.ShapeOf(column).IsBlank;

    // The header's words count before the values.
    private ColumnRole[] Guesses(int column)
    {
        string header = columns.Header[column];
        ColumnShape shape = columns.ShapeOf(column);
        ColumnRole[] hinted =
        [
            .. columns.Sought.Where(role => role.IsHintedBy(header) && CouldBe(role, column)),
        ];
        if (hinted.Length > 0 || NoteRival(column))
        {
            return hinted;
        }

        bool describes =
            shape.IsCounter || Descriptive.Contains(HeaderNames.Words(header).LastOrDefault());
        return
        [
            .. columns.Sought.Where(role =>
                !role.NeedsHint
                && (!describes || role.Choices is not null)
                && LooksLike(role, column)
            ),
        ];
    }

    // With a hint in the header, the values need only not speak against it.
    private bool CouldBe(ColumnRole role, int column)
    {
        ColumnShape shape = columns.ShapeOf(column);
        return role.Kind switch
        {
            _ when role.IsNumeric => shape.HasNumbers,
            _ when role.Choices is not null => role.Fits(shape),
            ValueKind.Key => !shape.HasDates && IsWhole(shape) && Repeats(column),
            ValueKind.Date or ValueKind.Year => shape.HasNumbers || role.Fits(shape),
            _ => shape.Varies,
        };
    }

    private bool LooksLike(ColumnRole role, int column)
    {
        ColumnShape shape = columns.ShapeOf(column);
        return role.Kind switch
        {
            ValueKind.Fraction => shape.HasNumbers && shape.Least >= 0 && shape.Greatest <= 100,
            ValueKind.Key => shape.HasCodes && Repeats(column),
            ValueKind.Currency => shape.HasCurrencies && shape.Values.Count > 1,
            _ => role.Fits(shape),
        };
    }

    private static bool IsWhole(ColumnShape shape) =>
        !shape.HasNumbers || shape.Values.All(value => !Ids.Bare(value).ContainsAny('.', ','));

    private bool Repeats(int column) =>
        columns.ShapeOf(column).Values.Count > 1
        && !(
            columns.Playing("name") is null && ColumnRole.Mentions(columns.Header[column], Holders)
        )
        && RepeatedIds.AreIn(rows, column);

    // The resolved job names every column, and would not show the choice again. So this is a note.
    private bool NoteRival(int column)
    {
        string header = columns.Header[column];
        ColumnRole? role = Array.Find(columns.Roles, role =>
            role is { IsNumeric: true } && role.IsHintedBy(header)
        );
        if (
            role is null
            || !columns.ShapeOf(column).HasNumbers
            || Descriptive.Contains(HeaderNames.Words(header).LastOrDefault())
        )
        {
            return false;
        }

        if (!columns.IsNamedByJob(role.Name))
        {
            at.Source.Note(
                $"In {file}, {Fault.Quote(columns.Header[columns.Playing(role.Name)!.Value])} is "
                    + $"read as {role.Name}, and {Fault.Quote(header)} is not used. "
                    + $"Name the right one in {at["columns"][role.Name].Path}, or list the other "
                    + $"in {at["ignore"].Path}."
            );
        }

        return true;
    }

    private void Warn(List<Doubt> doubts)
    {
        foreach ((string header, ColumnRole[] guesses) in doubts.Take(MostWarnings))
        {
            at.Source.Warn(
                WarningCode.UnusedColumn,
                $"The column {Fault.Quote(header)} of {file} is not used, but could change the "
                    + $"figures. {Advice(guesses)}"
            );
        }

        if (doubts.Count > MostWarnings)
        {
            at.Source.Warn(
                WarningCode.UnusedColumn,
                $"More columns of {file} are not used, but could change the figures: "
                    + $"{Spelling.List([.. doubts.Skip(MostWarnings).Select(doubt => doubt.Header)])}."
            );
        }
    }

    private string Advice(ColumnRole[] guesses)
    {
        IEnumerable<string> cases = guesses
            .DistinctBy(role => role.Meaning)
            .Take(MostGuesses)
            .Select(role =>
                $"If it holds {role.Meaning}, "
                + $"{role.Advice?.Invoke(at) ?? $"name it in {at["columns"][role.Name].Path}"}. "
            );
        return $"{string.Concat(cases)}If it plays no part, list it in {at["ignore"].Path}.";
    }

    private sealed record Doubt(string Header, ColumnRole[] Guesses);
}

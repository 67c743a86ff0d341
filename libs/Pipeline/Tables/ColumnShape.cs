using ShockPlatform.Pipeline.Reading;

namespace ShockPlatform.Pipeline.Tables;

/// <summary>
/// What kind of values a column has, going by the first that are neither empty nor 0.
/// </summary>
internal sealed class ColumnShape(string header)
{
    private const int SampleSize = 200;
    private const int MostLabels = 50;
    private const int LongestCode = 40;
    private const int FirstYear = 1900;
    private const int LastYear = 2100;

    // A column is of a kind if this share of its values is, so that a stray "n/a" does not hide it.
    private const double Majority = 0.8;

    private static readonly string[] Flags = ["1", "y", "n", "yes", "no", "true", "false", "x"];

    private readonly List<string> sample = [];
    private readonly List<double> numbers = [];
    private bool hasGaps;

    /// <summary>Every cell is empty or 0.</summary>
    public bool IsBlank => sample.Count == 0;

    public IReadOnlyList<string> Values => field ??= [.. sample.Distinct()];

    public bool Varies => Values.Count + (hasGaps ? 1 : 0) > 1;

    public bool HasNumbers => !IsBlank && numbers.Count >= Majority * sample.Count;

    public double Least => numbers.Min();

    public double Greatest => numbers.Max();

    public bool HasYears =>
        Mostly(text => CoarseDates.Read(text) is { First.Year: >= FirstYear and <= LastYear });

    public bool HasDates => Mostly(DateCells.IsDate);

    public bool HasFlags =>
        Varies && Mostly(text => Flags.Contains(text, StringComparer.OrdinalIgnoreCase));

    public bool HasCurrencies => Mostly(Currencies.IsCurrency);

    public bool HasLabels =>
        Values.Count is > 1 and <= MostLabels && Values.Count < sample.Count && !HasDates;

    /// <summary>Short texts with digits in them, such as C-1042.</summary>
    public bool HasCodes =>
        !HasNumbers
        && !HasDates
        && Mostly(text =>
            text.Length <= LongestCode && text.Count(' ') < 2 && text.Any(char.IsAsciiDigit)
        );

    /// <summary>It counts the rows.</summary>
    public bool IsCounter =>
        numbers.Count > 2
        && numbers.Count == sample.Count
        && numbers[0] <= 2
        && numbers.Index().All(entry => entry.Item == numbers[0] + entry.Index);

    /// <summary>
    /// Reads on until each column has shown enough, so a sparse one is followed to the end.
    /// </summary>
    public static Dictionary<int, ColumnShape> Survey(TableRows table, int[] columns)
    {
        Dictionary<int, ColumnShape> shapes = columns.ToDictionary(
            column => column,
            column => new ColumnShape(table.Header[column])
        );
        List<int> open = [.. columns];
        using TableRows rows = table.Again();
        while (open.Count > 0 && rows.MoveNext())
        {
            for (int i = open.Count - 1; i >= 0; i--)
            {
                if (shapes[open[i]].Add(rows[open[i]]) == SampleSize)
                {
                    open.RemoveAt(i);
                }
            }
        }

        return shapes;
    }

    private bool Mostly(Func<string, bool> isOfKind) =>
        !IsBlank && sample.Count(isOfKind) >= Majority * sample.Count;

    private int Add(ReadOnlySpan<char> cell)
    {
        if (
            !cell.ContainsAnyExcept("0.,-")
            || cell.Equals("nan", StringComparison.OrdinalIgnoreCase)
        )
        {
            hasGaps = true;
            return sample.Count;
        }

        sample.Add(cell.ToString());
        if (
            NumberText.Undress(cell) is { } written
            && (NumberText.Under(written.Digits, '.') ?? NumberText.Under(written.Digits, ','))
                is { } number
        )
        {
            bool isPercent = written.IsPercent || HeaderNames.SaysPercent(header);
            numbers.Add(
                isPercent ? number / 100 : number * Math.Min(HeaderUnit.Of(header).Magnitude, 1)
            );
        }

        return sample.Count;
    }
}

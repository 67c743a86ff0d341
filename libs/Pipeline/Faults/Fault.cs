namespace ShockPlatform.Pipeline.Faults;

/// <summary>One thing wrong with the input.</summary>
/// <param name="Line">From 1; 0 where there is none.</param>
/// <param name="Field">
/// A path in the job, a column of a table or a flag; empty if the fault is the file's as a whole.
/// </param>
/// <param name="Message">What is wrong, and the mend.</param>
internal sealed record Fault(string File, int Line, string Field, string Message)
{
    /// <summary>
    /// Quotes a user's text in a message, cut short and with no control characters.
    /// </summary>
    public static string Quote(ReadOnlySpan<char> text)
    {
        const int MostLength = 60;
        string start = text.Length > MostLength ? $"{text[..MostLength]}..." : text.ToString();
        return $"'{string.Concat(start.Select(c => char.IsControl(c) ? ' ' : c))}'";
    }

    public override string ToString()
    {
        string place = Line > 0 ? $"{File}:{Line}" : File;
        return Field.Length > 0 ? $"{place}: {Field}: {Message}" : $"{place}: {Message}";
    }
}

/// <summary>Collects faults, so that the user hears of all of them at once.</summary>
internal sealed class FaultList
{
    public const int MostListed = 1000;

    private readonly List<Fault> listed = [];

    public long Count { get; private set; }

    /// <summary>The first thousand, by file and line.</summary>
    public IReadOnlyList<Fault> Listed =>
        [
            .. listed
                .GroupBy(fault => fault.File)
                .SelectMany(file => file.OrderBy(fault => fault.Line)),
        ];

    public void Add(Fault fault)
    {
        if (Count++ < MostListed)
        {
            listed.Add(fault);
        }
    }
}

/// <summary>A point in a list of faults. It speaks of those that were added after it.</summary>
internal readonly struct FaultMark(FaultList faults, long count)
{
    public bool HasFaults => faults.Count > count;

    public bool IsClean => !HasFaults;
}

/// <summary>Ends a request whose input has faults.</summary>
internal sealed class BadInputException(IReadOnlyList<Fault> faults, long count)
    : Exception(string.Join('\n', faults))
{
    public BadInputException(FaultList faults)
        : this(faults.Listed, faults.Count) { }

    public BadInputException(Fault fault)
        : this([fault], 1) { }

    public IReadOnlyList<Fault> Faults => faults;

    /// <summary>Those not listed included.</summary>
    public long Count => count;
}

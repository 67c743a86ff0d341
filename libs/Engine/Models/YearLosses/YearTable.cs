namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>
/// A table's losses in columns, by year and then by time. Two rows of a year belong to one event if
/// and only if they have the same time.
/// </summary>
/// <param name="Starts">Each year's first row, and at the end the number of rows.</param>
/// <param name="Times">As shares of the year.</param>
internal sealed record YearTable(
    int[] Starts,
    double[] Times,
    int[] Units,
    double[] Losses,
    int UnitCount
)
{
    public int Years => Starts.Length - 1;

    /// <summary>The columns may be longer.</summary>
    public int Rows => Starts[^1];
}

using ShockPlatform.Numerics;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Resolving;

/// <param name="AssetCorrelation">NaN if it has none.</param>
internal sealed record Grade(string Name, double Pd, double AssetCorrelation);

/// <summary>Ratings with their PDs, from the best to the worst.</summary>
internal sealed class MasterScale
{
    private readonly Dictionary<string, int>.AlternateLookup<ReadOnlySpan<char>> places;
    private readonly int worstPerforming;

    /// <param name="grades">With names that differ in more than case.</param>
    public MasterScale(IEnumerable<Grade> grades)
    {
        Grades = [.. grades.OrderBy(grade => grade.Pd)];
        worstPerforming = Array.FindLastIndex(Grades, grade => grade.Pd < 1);
        places = Grades
            .Index()
            .ToDictionary(
                entry => entry.Item.Name,
                entry => entry.Index,
                StringComparer.OrdinalIgnoreCase
            )
            .GetAlternateLookup<ReadOnlySpan<char>>();
    }

    public Grade[] Grades { get; }

    /// <summary>Its PDs replace those that a tape has.</summary>
    public bool ReplacesPds { get; init; }

    /// <summary>-1 for an unknown rating.</summary>
    public int PlaceOf(ReadOnlySpan<char> rating) =>
        places.TryGetValue(rating, out int place) ? place : -1;

    public string Complaint(string rating) =>
        $"{Fault.Quote(rating)} is not on the master scale. "
        + $"{Spelling.Advice(rating, [.. Grades.Select(grade => grade.Name)])}";

    /// <summary>
    /// A PD so many grades further down, but never in default. One that differs from its grade's
    /// keeps its ratio to it.
    /// </summary>
    /// <param name="place">-1 takes the grade with the nearest PD.</param>
    public double Notched(double pd, int place, int notches)
    {
        if (notches == 0 || worstPerforming < 0)
        {
            return pd;
        }

        place =
            place >= 0
                ? Math.Min(place, worstPerforming)
                : Enumerable.Range(0, worstPerforming + 1).MinBy(k => Distance(pd, Grades[k].Pd));
        double from = Grades[place].Pd;
        double to = Grades[Math.Clamp(place + notches, 0, worstPerforming)].Pd;
        return pd == from || from == 0
            ? to
            : Math.Min(pd * to / from, Math.Max(pd, Grades[worstPerforming].Pd));
    }

    private static double Distance(double pd, double other) =>
        Math.Abs(Math.Log((pd + Special.Tiny) / (other + Special.Tiny)));
}

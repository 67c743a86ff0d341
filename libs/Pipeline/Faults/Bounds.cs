using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Pipeline.Faults;

/// <summary>The closed range that a number must lie in.</summary>
internal sealed record Bounds(
    double Least,
    double Most,
    string Noun = "a number",
    bool AllowsZero = false
)
{
    private const double MostExactWhole = 1e15;

    public static Bounds Probability { get; } = new(0, 1, "a probability");

    public static Bounds Share { get; } = new(0, 1, "a share");

    public static Bounds Positive { get; } =
        new(Limits.LeastAmount, Limits.MostAmount, "a positive amount");

    public static Bounds Amount { get; } =
        new(Limits.LeastAmount, Limits.MostAmount, "an amount", AllowsZero: true);

    public static Bounds ExpectedCount { get; } = new(0, Limits.MostExpectedCount);

    public static Bounds Level { get; } = new(Limits.LeastLevel, Limits.MostLevel, "a level");

    public static Bounds YearlyRate { get; } =
        new(1e-30, Limits.MostExpectedCount, "a yearly rate", AllowsZero: true);

    public static Bounds Horizon { get; } = new(1e-6, 1000, "a number of years");

    public static Bounds ReturnPeriod { get; } = new(1.0001, 1e9, "a number of years");

    public string Description =>
        $"{(AllowsZero ? "0 or " : "")}{Noun} from {Show(Least)} to {Show(Most)}";

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Contains(double value) =>
        (value >= Least && value <= Most) || (AllowsZero && value == 0);

    public bool CouldBePercent(double value) => Most <= 1 && value is > 1 and <= 100;

    public string Complaint(double value)
    {
        string complaint =
            $"{(double.IsNaN(value) ? "NaN" : Show(value))} is not allowed. Give {Description}.";
        return CouldBePercent(value)
            ? $"{complaint} If {value} is a percentage, write {value / 100:G12}."
            : complaint;
    }

    private static string Show(double value) =>
        double.IsInteger(value) && Math.Abs(value) < MostExactWhole
            ? $"{value:N0}"
            : $"{value}".Replace("E+", "e").Replace('E', 'e');
}

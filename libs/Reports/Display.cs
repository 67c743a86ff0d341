using System.Globalization;
using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports;

/// <summary>Figures and users' text, as a person reads them on a terminal.</summary>
internal static class Display
{
    private const int Digits = 7;

    // A zero is shown as a number of this size is, with no decimals.
    private const double SizeOfZero = 1e9;

    // Beyond these an amount takes an exponent.
    private const int MostDecimals = 12;
    private const double LargestPlain = 1e16;

    /// <summary>Control characters would move the cursor or recolour the terminal.</summary>
    public static string Text(string text) =>
        string.Concat(
            text.Select(c => char.IsControl(c) || c is >= '\u202A' and <= '\u202E' ? ' ' : c)
        );

    /// <summary>
    /// To about seven digits, with the decimals that suit the size of a reference, so that a column
    /// lines up.
    /// </summary>
    public static string Amount(double value, double reference)
    {
        double size = Math.Abs(
            new[] { reference, value }.FirstOrDefault(double.IsNormal, SizeOfZero)
        );
        int decimals = Math.Max(Digits - 1 - (int)Math.Floor(Math.Log10(size)), 0);
        return double.IsInfinity(value)
            ? "infinite"
            : value.ToString(
                decimals > MostDecimals || size >= LargestPlain ? "0.######e+0" : $"N{decimals}",
                CultureInfo.InvariantCulture
            );
    }

    public static string Amount(Figure figure) => Amount(figure.Value, figure.Value);

    /// <summary>With the decimals of a reference. Empty for a figure that is absent.</summary>
    public static string Beside(Figure? figure, Figure reference) =>
        figure is null ? "" : Amount(figure.Value, reference.Value);

    public static string Error(Figure figure) =>
        figure.Error switch
        {
            _ when double.IsInfinity(figure.Value) => "",
            0 => "0",
            double.PositiveInfinity => "infinite",
            >= 10 and < 1e12 => figure.Error.ToString("N0", CultureInfo.InvariantCulture),
            >= 0.001 and < 10 => figure.Error.ToString("G2", CultureInfo.InvariantCulture),
            _ => figure.Error.ToString("0.0e+0", CultureInfo.InvariantCulture),
        };

    public static string Level(double level) => $"{100 * level:0.##########}%";

    public static string Share(double part, double whole) =>
        double.IsNormal(whole) ? $"{100 * part / whole:0.00}%" : "";

    public static string Name<T>(T value)
        where T : Enum =>
        string.Concat(
                value.ToString().Select((c, i) => i > 0 && char.IsUpper(c) ? $" {c}" : $"{c}")
            )
            .ToLowerInvariant();

    public static string Time(Google.Protobuf.WellKnownTypes.Timestamp? time) =>
        $"{time?.ToDateTime():yyyy-MM-dd HH:mm:ss}";

    public static string Count(long count, string noun) =>
        $"{count:N0} {noun}{(count == 1 ? "" : "s")}";
}

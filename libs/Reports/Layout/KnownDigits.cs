using ShockPlatform.Contracts.V1;

namespace ShockPlatform.Reports.Layout;

/// <summary>
/// A figure and its error, both cut to the digits that the error leaves standing.
/// </summary>
internal readonly record struct KnownDigits(Rounded Value, Rounded Error)
{
    private const int AmountDigits = 6;
    private const int PercentDigits = 3;

    // An error is shown as 5 to 49 units of the last digit, so rounding moves it by a tenth at
    // most.
    private const double LeastErrorUnits = 5;

    // Beside a far larger amount, a small one still keeps three digits.
    private const double WidestRatio = 1000;

    // A relative size that only rounding in the arithmetic explains.
    private const double Noise = 1e-9;

    /// <summary>The error does not reach the digits shown.</summary>
    public bool IsExact => Error.Notation == Notation.Exact;

    public static KnownDigits Of(Figure figure) => Of(figure, reference: 0);

    /// <param name="reference">The largest amount beside it, whose decimals it shares.</param>
    public static KnownDigits Of(Figure figure, double reference)
    {
        double own = SizeOf(figure);
        if (own <= Noise * reference)
        {
            return Zero(figure, Notation.Plain);
        }

        double size = Math.Clamp(reference, own, WidestRatio * own);
        return Cut(figure, Math.Min(PlaceOf(size) + 1 - AmountDigits, 0), Notation.Plain);
    }

    /// <summary>A probability near 1 keeps the digits of its distance from 1.</summary>
    public static KnownDigits OfProbability(Figure figure)
    {
        double rest = 1 - figure.Value;
        double size = rest > Noise ? Math.Min(SizeOf(figure), rest) : SizeOf(figure);
        return size == 0
            ? Zero(figure, Notation.Percent)
            : Cut(figure, Math.Min(PlaceOf(100 * size) + 1 - PercentDigits, 0), Notation.Percent);
    }

    /// <summary>A part of a whole, to a tenth of a percent at most.</summary>
    public static KnownDigits OfShare(Figure figure)
    {
        KnownDigits known = Cut(figure, finest: -1, Notation.Percent);
        return known with { Value = known.Value with { Place = Math.Min(known.Error.Place, 0) } };
    }

    /// <summary>The power of ten of the first digit.</summary>
    public static int PlaceOf(double value) => (int)Math.Floor(Math.Log10(Math.Abs(value)));

    /// <summary>As in 16,420,000 ± 50,000, or the value alone if it is exact.</summary>
    public override string ToString() =>
        IsExact || !double.IsFinite(Value.Value) ? $"{Value}" : $"{Value} ± {Error}";

    private static double SizeOf(Figure figure) =>
        Math.Max(
            double.IsFinite(figure.Value) ? Math.Abs(figure.Value) : 1,
            double.IsFinite(figure.Error) ? figure.Error : 0
        );

    private static KnownDigits Zero(Figure figure, Notation notation) =>
        new(
            new Rounded(figure.Value, 0, notation),
            new Rounded(figure.Error, 0, double.IsFinite(figure.Error) ? Notation.Exact : notation)
        );

    private static KnownDigits Cut(Figure figure, int finest, Notation notation)
    {
        double scale = notation == Notation.Percent ? 100 : 1;
        double error = scale * figure.Error;
        int place = double.IsNormal(error)
            ? Math.Max(PlaceOf(error / LeastErrorUnits), finest)
            : finest;
        bool isExact =
            error < Math.Pow(10, finest) / 2 || figure.Error <= Noise * Math.Abs(figure.Value);
        return new KnownDigits(
            new Rounded(
                figure.Value,
                isExact || double.IsNaN(error)
                    ? WithoutEndingZeros(scale * figure.Value, place)
                    : place,
                notation
            ),
            new Rounded(figure.Error, place, isExact ? Notation.Exact : notation)
        );
    }

    private static int WithoutEndingZeros(double value, int place)
    {
        double units = Math.Round(value / Math.Pow(10, place), MidpointRounding.AwayFromZero);
        for (; place < 0 && units % 10 == 0; place++)
        {
            units /= 10;
        }

        return place;
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Distributions;

/// <summary>
/// The quantile function of any severity, found from its survival function, with which a copula's
/// coordinate becomes a loss.
/// </summary>
internal sealed class Quantiles
{
    private const double LeastLogit = -30;
    private const double MostLogit = 232;

    // The far tail's power is read over so many logits.
    private const int TailSpan = 10;

    // A tail that decays no faster, or a quantile with a larger logarithm, leaves no finite moment.
    private const double LeastDecay = 1e-9;
    private const int MostLogarithm = 690;

    // Of a moment's integral.
    private const int MomentPanels = 16;
    private const double MomentTolerance = 1e-11;

    // Of the table, and what each factor e further into the lower tail adds to that.
    private const double TableTolerance = 2e-12;
    private const double LowerTailLeeway = 1e-2;

    private static readonly ConditionalWeakTable<Severity, Quantiles> Known = [];

    private readonly Severity severity;
    private readonly Lazy<ChebyshevTable> logarithms;

    private Quantiles(Severity severity)
    {
        this.severity = severity;
        Values = severity.IsDiscrete ? [.. severity.Atoms.Distinct().Order()] : [];
        Steps =
        [
            Chance.Zero,
            .. Values.Select(value => Chance.OfAbove(Math.Min(severity.Survival(value), 1))),
        ];
        double[] firstPanels = [LeastLogit, -16, -8, -4, 0, 4, 8, 16, 32, 64, 128, MostLogit];
        logarithms = new(() => ChebyshevTable.Of(Solve, firstPanels, IsGood));
    }

    public bool IsDiscrete => Values.Length > 0;

    /// <summary>A discrete law's, rising.</summary>
    public double[] Values { get; }

    /// <summary>Value i is taken between steps i and i + 1.</summary>
    public Chance[] Steps { get; }

    public static Quantiles Of(Severity severity) =>
        Known.GetValue(severity, law => new Quantiles(law));

    /// <summary>
    /// The index of the first step, after the one at 0, that reaches the point, less one.
    /// </summary>
    public static int StepOf(ReadOnlySpan<Chance> steps, Chance point)
    {
        int low = 0;
        int high = steps.Length - 2;
        while (low < high)
        {
            int middle = (low + high) / 2;
            (low, high) = point.To(steps[middle + 1]) >= 0 ? (low, middle) : (middle + 1, high);
        }

        return low;
    }

    /// <summary>To about 1e-11, out to a tail of 1e-100.</summary>
    public double At(Chance point) =>
        IsDiscrete
            ? Values[StepOf(Steps, point)]
            : Math.Exp(logarithms.Value.At(point.Inside.Logit));

    /// <summary>
    /// As <see cref="At"/> within the range of a random draw, and with no table where the law has a
    /// formula.
    /// </summary>
    public double Draw(Chance point)
    {
        if (severity is not InvertibleSeverity invertible)
        {
            return At(point);
        }

        double value = Math.Clamp(point.Above, Special.Epsilon / 2, 1 - (Special.Epsilon / 2));
        invertible.InvertSurvival(new Span<double>(ref value));
        return value;
    }

    /// <summary>
    /// E[X^order], which is infinite if the far tail is a power of that order or less.
    /// </summary>
    public double Moment(int order)
    {
        if (IsDiscrete)
        {
            return Values
                .Select((value, i) => Math.Pow(value, order) * Steps[i].To(Steps[i + 1]))
                .Sum();
        }

        ChebyshevTable table = logarithms.Value;
        double decay =
            1 - (order * (table.At(MostLogit) - table.At(MostLogit - TailSpan)) / TailSpan);
        return decay < LeastDecay || table.At(MostLogit) > MostLogarithm
            ? double.PositiveInfinity
            : Chebyshev
                .Integrate(
                    Term,
                    Chebyshev.Breaks(LeastLogit - TailSpan, MostLogit, MomentPanels),
                    MomentTolerance
                )
                .Value + (Term(MostLogit) / decay);

        double Term(double logit) =>
            Math.Exp(
                (order * table.At(logit)) + Chance.OfLogit(logit).Log + Chance.OfLogit(-logit).Log
            );
    }

    // The survival function has few digits of the lower tail, where errors matter as little.
    private static bool IsGood(Chebyshev panel) =>
        panel.Error * Math.Min(panel.Width, 1)
        <= TableTolerance * (1 + panel.Size) * (1 + (LowerTailLeeway * Math.Exp(-panel.From)));

    private double Solve(double logit)
    {
        double above = Chance.OfLogit(logit).Above;
        return Math.Log(
            Math.Max(
                Roots.Least(x => x >= Special.Tiny && severity.Survival(x) <= above, Special.Huge),
                Special.Tiny
            )
        );
    }
}

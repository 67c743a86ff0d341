using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>
/// The law of one random time whose survival function is a signed sum of Lomax products: a unit's,
/// the first default or the last.
/// </summary>
internal sealed class TimeLaw(LomaxTerm[][] products, int[] signs, CancellationToken cancellation)
{
    /// <summary>The last default takes a term for each subset of the units.</summary>
    public const int MostUnitsForLast = 12;

    // Of the integrals and roots.
    public const double Tolerance = 1e-11;

    // The integral runs from this share of the shortest scale to this multiple of the longest.
    private const double LevelShare = 1e-8;
    private const double PowerMultiple = 1e14;

    // A time that stands for infinity.
    private const double Never = 1e290;

    // What the signed sum leaves of a double's digits.
    private double Noise => Tolerance + (Special.FewRoundings / 2 * products.Length);

    /// <summary>
    /// Theorem 3.3, without its series, which is slow to converge when the scales differ.
    /// </summary>
    public static TimeLaw First(FactorBook book, CancellationToken cancellation = default) =>
        new([book.Terms(book.Speeds)], [1], cancellation);

    /// <summary>Corollary 3.1.</summary>
    public static TimeLaw Last(FactorBook book, CancellationToken cancellation = default)
    {
        int[] sets = [.. Enumerable.Range(1, (1 << book.Count) - 1)];
        return new TimeLaw(
            Array.ConvertAll(sets, set =>
                book.Terms([.. book.Speeds.Select((speed, unit) => ((set >> unit) & 1) * speed)])
            ),
            Array.ConvertAll(sets, set => int.PopCount(set) % 2 == 1 ? 1 : -1),
            cancellation
        );
    }

    /// <summary>
    /// The integral from a time to infinity, in the logarithm of time, so that scales may differ by
    /// any factor.
    /// </summary>
    /// <param name="shortest">Well below it the function is level.</param>
    /// <param name="longest">Well above it the function falls as a power.</param>
    /// <param name="beyond">The integral of that power from a time on.</param>
    public static Integral FromOn(
        Func<double, double> function,
        double from,
        double shortest,
        double longest,
        Func<double, double> beyond,
        double kink = 0
    )
    {
        double start = Math.Max(from, LevelShare * shortest);
        double end = PowerMultiple * Math.Max(longest, from);
        double[] breaks =
        [
            .. Chebyshev
                .Breaks(Math.Log(start), Math.Log(end), 3)
                .Concat(kink > start && kink < end ? [Math.Log(kink)] : [])
                .Order(),
        ];
        Integral body = Chebyshev.Integrate(
            log => Math.Exp(log) * function(Math.Exp(log)),
            breaks,
            Tolerance
        );
        return body with
        {
            Value = ((start - from) * function((start + from) / 2)) + body.Value + beyond(end),
        };
    }

    public double Survival(double time) =>
        Sum(terms => Math.Exp(FactorBook.LogSurvival(terms, time)));

    public Estimate ValueAtRisk(double level)
    {
        double time = Quantile(level, 1);
        double slack = products.Length == 1 ? 0 : Quantile(level, 1 - Math.Min(Noise, 0.5)) - time;
        return time < Never ? new Estimate(time, slack + (Tolerance * time)) : Estimate.Infinite;
    }

    /// <summary>E[T | T > VaR]. At the level 0, the mean.</summary>
    public Estimate TailExpectation(double level)
    {
        if (products.Any(terms => Shape(terms) <= 1))
        {
            return Estimate.Infinite;
        }

        double from = level == 0 ? 0 : ValueAtRisk(level).Value;
        double shortest =
            1 / products.Max(terms => terms.Sum(term => Math.Max(term.Shape, 1) * term.Speed));
        double longest = 1 / products.Min(terms => terms.Min(term => term.Speed));
        Integral excess = FromOn(Survival, from, shortest, longest, end =>
            Sum(terms => end * Math.Exp(FactorBook.LogSurvival(terms, end)) / (Shape(terms) - 1))
        );
        double value = from + (excess.Value / (1 - level));
        return new Estimate(value, (excess.Error / (1 - level)) + (Noise * value));
    }

    private static double Shape(LomaxTerm[] terms) => terms.Sum(term => term.Shape);

    // A first default is compared in logarithms, which keeps the digits of a low level.
    private double Quantile(double level, double factor) =>
        Roots.Least(
            time =>
                products is [var only]
                    ? FactorBook.LogSurvival(only, time) <= Special.LogOnePlus(-level)
                    : Survival(time) <= (1 - level) * factor,
            Never
        );

    private double Sum(Func<LomaxTerm[], double> term)
    {
        cancellation.ThrowIfCancellationRequested();
        CompensatedSum sum = default;
        for (int i = 0; i < products.Length; i++)
        {
            sum.Add(signs[i] * term(products[i]));
        }

        return sum.Value;
    }
}

/// <summary>
/// Su and Furman's figures for the times of a few units. Each takes a book of just those units.
/// </summary>
internal static class DefaultTimes
{
    // Relative, of the product moment.
    private const double ProductError = 1e-13;

    // Of the tanh-sinh rule, and where it and the series end.
    private const int NodesPerUnit = 32;
    private const double Reach = 1e-20;
    private const double NegligibleTerm = 1e-18;

    /// <summary>
    /// The probability that all the times are equal in their own scales, and beyond a scaled time.
    /// From 0 it is Theorem 3.4, and otherwise the singular part of Theorem 4.1 with its weight.
    /// </summary>
    public static Estimate Simultaneous(FactorBook book, double beyond = 0)
    {
        double common = book.CommonShape(isSimultaneous: true);
        if (common == 0)
        {
            return default;
        }

        // A common factor hits at the rate of its shape over 1 + z, and nothing has hit before.
        LomaxTerm[] terms = [.. book.Terms([.. book.Speeds.Select(_ => 1.0)]), new(1, 1)];
        double shape = terms.Sum(term => term.Shape);
        double others = terms[..^1].Sum(term => term.Shape);
        Integral area = TimeLaw.FromOn(Density, beyond, 1 / (shape * book.Count), 1, end =>
            end * Density(end) / others
        );
        return new Estimate(Math.Min(area.Value, 1), area.Error + (TimeLaw.Tolerance * area.Value));

        double Density(double time) => common * Math.Exp(FactorBook.LogSurvival(terms, time));
    }

    /// <summary>E[X Y] of a book of two units (Theorem 4.2), or E[X^2] of a book of one.</summary>
    public static double ProductMoment(FactorBook book)
    {
        (double x, double y) = (book.Shapes[0], book.Shapes[^1]);
        double staggered = book.CommonShape(isSimultaneous: false);
        double either =
            book.Count == 1 ? x : x + y - book.CommonShape(isSimultaneous: true) - staggered;
        if (x <= 1 || y <= 1 || either <= 2)
        {
            return double.PositiveInfinity;
        }

        double sum =
            ((y - 1) * Hypergeometric(x, staggered, either))
            + ((x - 1) * Hypergeometric(y, staggered, either));
        return sum / ((either - 2) * (x - 1) * (y - 1) * book.Speeds[0] * book.Speeds[^1]);
    }

    /// <summary>Of a book of two units, or the variance of a book of one.</summary>
    public static Estimate Covariance(FactorBook book)
    {
        if (book.Speeds.Contains(0))
        {
            return default;
        }

        double product = ProductMoment(book);
        bool isIndependent = book.Count == 2 && book.Factors.Length == 0;
        double value =
            product
            - (
                1
                / ((book.Shapes[0] - 1) * (book.Shapes[^1] - 1) * book.Speeds[0] * book.Speeds[^1])
            );
        if (isIndependent)
        {
            return default;
        }

        return double.IsFinite(product)
            ? new Estimate(value, ProductError * product)
            : Estimate.Infinite;
    }

    /// <summary>
    /// How much longer the first unit is expected to live once the last is known to outlive a time
    /// (Definition 5.2). Its mean must be finite.
    /// </summary>
    public static Estimate SolvencyBonus(FactorBook book, double survives)
    {
        double shape = book.Shapes[0];
        if (book.Count == 1)
        {
            return Estimate.FromFormula(survives * shape / (shape - 1));
        }

        double given = survives * book.Speeds[1];
        Integral gain =
            given == 0
                ? default
                : TimeLaw.FromOn(
                    Gain,
                    0,
                    Math.Min(1 / shape, given),
                    1 + given,
                    end => end * Gain(end) / (shape - 1),
                    given
                );
        return new Estimate(
            gain.Value / book.Speeds[0],
            (gain.Error + (TimeLaw.Tolerance * gain.Value)) / book.Speeds[0]
        );

        double Gain(double time)
        {
            double dependence = book.LogDependence(time, given);
            return -Math.Exp(dependence - (shape * Special.LogOnePlus(time)))
                * Special.ExpMinusOne(-dependence);
        }
    }

    // The paper's h, 3F2(x - 1, 1, a; x, b - 1; -1), whose series converges slowly or not at all.
    // It is the mean of 2F1(1, a; b - 1; -t) for t = U^(1 / (x - 1)), and Pfaff's transformation
    // makes that series fall as 2^-k.
    private static double Hypergeometric(double x, double a, double b)
    {
        return a == 0
            ? 1
            : TanhSinh
                .Nodes(NodesPerUnit, Reach)
                .Sum(node => node.Weight * Gauss(Math.Exp(node.Point.Log / (x - 1))));

        double Gauss(double t)
        {
            double sum = 0;
            double term = 1;
            for (int k = 0; Math.Abs(term) > NegligibleTerm; k++)
            {
                sum += term;
                term *= (b - 1 - a + k) / (b - 1 + k) * t / (1 + t);
            }

            return sum / (1 + t);
        }
    }
}

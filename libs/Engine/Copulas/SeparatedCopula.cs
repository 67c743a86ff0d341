using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Copulas;

/// <summary>One product a(u) b(v), with both factors given at the nodes.</summary>
internal sealed record CopulaTerm(double[] First, double[] Second);

/// <summary>
/// C(u, v) - u v of a smooth pair copula as a short sum of products a(u) b(v). Each product is a
/// pair of independent coordinates, which a convolution can add. The factors are interpolated
/// between equally spaced logits, and found by Gaussian elimination with complete pivoting.
/// </summary>
internal sealed class SeparatedCopula
{
    /// <summary>
    /// The greatest probability that lies beyond the nodes, where the excess is taken as 0.
    /// </summary>
    public const double LeftOut = 1e-13;

    /// <summary>In the scale of <see cref="Error"/>, a smaller tail counts as this.</summary>
    public const double LeastTail = 1e-6;

    private const double Reach = 30;
    private const int Stencil = 12;
    private const double WantedError = 1e-8;
    private const double MostError = 1e-6;
    private const double LeastPivot = 1e-9;

    private static readonly double[] Spacings = [0.5, 0.25, 0.125, 0.0625];

    // The barycentric weights of equally spaced nodes.
    private static readonly double[] Barycentric =
    [
        .. Enumerable
            .Range(0, Stencil)
            .Select(k =>
                (k % 2 == 0 ? 1 : -1) * MathNet.Numerics.SpecialFunctions.Binomial(Stencil - 1, k)
            ),
    ];

    private readonly Copula copula;
    private readonly double spacing;
    private readonly Chance[] nodes;

    // NaN until an entry is needed.
    private readonly double[][] table;

    private SeparatedCopula(Copula copula, double spacing)
    {
        this.copula = copula;
        this.spacing = spacing;
        int count = (int)(2 * Reach / spacing) + Stencil + 1;
        nodes = [.. Enumerable.Range(0, count).Select(node => AtPosition(node))];
        table = [.. nodes.Select(_ => Enumerable.Repeat(double.NaN, count).ToArray())];
        Error = InterpolationError() + LeastPivot;
    }

    /// <summary>Over the square root of the product of both coordinates' tails.</summary>
    public double Error { get; }

    public IReadOnlyList<CopulaTerm> Terms { get; private set; } = [];

    /// <summary>Null for a copula that has a kink, or is too near to a Frechet bound.</summary>
    /// <param name="copula">Symmetric in its two coordinates.</param>
    public static SeparatedCopula? Of(Copula copula)
    {
        foreach (double spacing in Spacings)
        {
            var separated = new SeparatedCopula(copula, spacing);
            if (separated.Error <= (spacing == Spacings[^1] ? MostError : WantedError))
            {
                separated.Terms = separated.Eliminate();
                return separated;
            }
        }

        return null;
    }

    /// <summary>
    /// Does the work that all factors share, and gives a way from one's nodes to these points.
    /// </summary>
    public Func<double[], double[]> Interpolator(Chance[] points)
    {
        var weights = new double[points.Length * Stencil];
        int[] firstNodes =
        [
            .. points.Select((point, i) => Weigh(point, weights.AsSpan(i * Stencil, Stencil))),
        ];
        return factor => Interpolate(factor, weights, firstNodes);
    }

    /// <summary>Between the nodes, from the whole table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Excess(Chance u, Chance v)
    {
        Span<double> down = stackalloc double[Stencil];
        Span<double> across = stackalloc double[Stencil];
        int firstRow = Weigh(u, down);
        int firstColumn = Weigh(v, across);
        double sum = 0;
        for (int a = 0; a < Stencil; a++)
        {
            sum += down[a] * Dot(across, table[firstRow + a].AsSpan(firstColumn));
        }

        return sum;
    }

    private static double Scale(Chance point) => Math.Sqrt(Math.Max(point.Tail, LeastTail));

    // Of one stencil, in the same order on every processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> first, ReadOnlySpan<double> second)
    {
        Vector256<double> sums = Vector256<double>.Zero;
        for (int k = 0; k < Stencil; k += Vector256<double>.Count)
        {
            sums += Vector256.Create(first[k..]) * Vector256.Create(second[k..]);
        }

        return sums[0] + sums[1] + (sums[2] + sums[3]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double[] Interpolate(double[] factor, double[] weights, int[] firstNodes)
    {
        var values = new double[firstNodes.Length];
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Dot(weights.AsSpan(i * Stencil), factor.AsSpan(firstNodes[i]));
        }

        return values;
    }

    // Takes the product out of the residual, and gives the place of the largest entry that is left.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Place Subtract(double[][] residual, double[] column, double[] row)
    {
        Place largest = default;
        for (int a = 0; a < residual.Length; a++)
        {
            double[] entries = residual[a];
            for (int b = 0; b < entries.Length; b++)
            {
                entries[b] -= column[a] * row[b];
                if (Math.Abs(entries[b]) > largest.Size)
                {
                    largest = new Place(a, b, Math.Abs(entries[b]));
                }
            }
        }

        return largest;
    }

    private Chance AtPosition(double position) =>
        Chance.OfLogit(((position - (Stencil / 2)) * spacing) - Reach);

    // Lagrange's weights, and the first node that they apply to. They stay 0 beyond the nodes.
    private int Weigh(Chance point, Span<double> weights)
    {
        double logit = point.Logit;
        if (!(Math.Abs(logit) < Reach))
        {
            weights.Clear();
            return 0;
        }

        double position = ((logit + Reach) / spacing) + (Stencil / 2);
        int first = (int)position - (Stencil / 2) + 1;
        double sum = 0;
        for (int k = 0; k < Stencil; k++)
        {
            double distance = position - (first + k);
            weights[k] = Barycentric[k] / (distance == 0 ? Chance.Least : distance);
            sum += weights[k];
        }

        foreach (ref double weight in weights)
        {
            weight /= sum;
        }

        return first;
    }

    private double Entry(int a, int b)
    {
        if (double.IsNaN(table[a][b]))
        {
            table[a][b] = table[b][a] = copula.Excess(nodes[a], nodes[b]);
        }

        return table[a][b];
    }

    // A copula is roughest along its two diagonals, and any kink crosses one of them.
    private double InterpolationError()
    {
        double worst = 0;
        for (int node = Stencil / 2; node < nodes.Length - (Stencil / 2) - 2; node++)
        {
            Chance u = AtPosition(node + 0.5);
            foreach (
                Chance v in (Chance[])
                    [u, u.Flipped, AtPosition(node + 1), AtPosition(node + 1).Flipped]
            )
            {
                worst = Math.Max(
                    worst,
                    Math.Abs(Probe(u, v) - copula.Excess(u, v)) / (Scale(u) * Scale(v))
                );
            }
        }

        return worst;
    }

    // Interpolates before the table is whole.
    private double Probe(Chance u, Chance v)
    {
        Span<double> unused = stackalloc double[Stencil];
        int firstRow = Weigh(u, unused);
        int firstColumn = Weigh(v, unused);
        for (int k = 0; k < Stencil * Stencil; k++)
        {
            Entry(firstRow + (k / Stencil), firstColumn + (k % Stencil));
        }

        return Excess(u, v);
    }

    // The residual is in the scale of the error.
    private List<CopulaTerm> Eliminate()
    {
        double[] scales = Array.ConvertAll(nodes, Scale);
        double[][] residual =
        [
            .. scales.Select(
                (own, a) => scales.Select((other, b) => Entry(a, b) / (own * other)).ToArray()
            ),
        ];
        var terms = new List<CopulaTerm>();
        Place pivot = Subtract(residual, new double[nodes.Length], new double[nodes.Length]);
        while (pivot.Size > LeastPivot)
        {
            double[] row = [.. residual[pivot.Row]];
            double[] column = Array.ConvertAll(residual, entries =>
                entries[pivot.Column] / row[pivot.Column]
            );
            terms.Add(new CopulaTerm(Unscaled(column), Unscaled(row)));
            pivot = Subtract(residual, column, row);
        }

        return terms;

        double[] Unscaled(double[] factor) =>
            [.. factor.Zip(scales, (value, scale) => value * scale)];
    }

    private readonly record struct Place(int Row, int Column, double Size);
}

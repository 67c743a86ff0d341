using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using FftFlat;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>Takes the terms of a series in z.</summary>
internal interface ITermSink
{
    void Add(int steps, double coefficient);
}

/// <summary>
/// The total's generating function at one node: the product of 1 - p + p G over the obligors, G
/// being that of a loss. With the odds q = p / (1 - p), the logarithm of a factor is ln(1 - p) + q
/// G - (q G)^2 / 2 + ..., so all fixed losses with small odds share one transform. The others are
/// multiplied in one by one. Where they are many, the law is smooth and few frequencies are left.
/// For one thread.
/// </summary>
internal sealed class ConditionalLaw(BookOnGrid placed)
{
    private const double MostLightPd = 0.3;
    private const int MostTerms = 64;

    private readonly OneFactorAnalysis book = placed.Book;
    private readonly Chance[] pds = new Chance[placed.Book.Classes.Count];
    private readonly int[] frequencies = new int[placed.Frequencies];
    private readonly Complex[] values = new Complex[placed.Frequencies];
    private readonly Complex[] buffer = new Complex[placed.Frequencies];
    private readonly double[] binomial = new double[MostTerms + 1];
    private readonly RealFourierTransform fourier = new(placed.Grid.Size);
    private double negligible;
    private int count;

    /// <summary>Those at which the function is not negligible, rising.</summary>
    public ReadOnlySpan<int> Frequencies => frequencies.AsSpan(0, count);

    public ReadOnlySpan<Complex> Values => values.AsSpan(0, count);

    public double ExpectedDefaults { get; private set; }

    /// <summary>No default is likely enough to count, and the function is 1.</summary>
    public bool IsQuiet => ExpectedDefaults < negligible;

    public Chance PdOf(int group) => pds[book.Groups[group].Class];

    /// <summary>Whether a group enters through its series.</summary>
    public bool IsLight(int group) =>
        PdOf(group).Below <= MostLightPd && placed.Losses[group].Random is null;

    public void MoveTo(FactorNode node)
    {
        book.PdsAt(node, pds);
        negligible = placed.Negligible / node.Weight;
        count = 0;
        if (!ReachesGrid() || IsQuiet)
        {
            return;
        }

        double least = negligible * placed.Damping[^1];
        TransformLight(Math.Log(least));
        for (int g = 0; g < book.Groups.Length && count > 0; g++)
        {
            if (!IsLight(g))
            {
                Multiply(g, least * least);
            }
        }
    }

    public LatticeLaw Invert()
    {
        Array.Clear(buffer);
        for (int i = 0; i < count; i++)
        {
            buffer[frequencies[i]] = values[i];
        }

        return new LatticeLaw(0, placed.Invert(buffer, fourier), 0);
    }

    /// <summary>Gives the terms of ln(1 + q G) for one obligor of a light group.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Expand<TSink>(int group, TSink sink)
        where TSink : struct, ITermSink, allows ref struct
    {
        (int lower, double upper, _) = placed.Losses[group];
        double odds = PdOf(group).Below / PdOf(group).Above;
        double least = negligible / book.Book.Count;
        int points = placed.Grid.Points;
        double power = odds;
        binomial[0] = 1;
        for (int k = 1; k <= MostTerms && k * lower < points; k++)
        {
            // The k-th power of a split loss is binomial.
            int last = upper > 0 ? k : 0;
            binomial[k] = 0;
            double below = 0;
            for (int m = 0; m <= last && (k * lower) + m < points; m++)
            {
                (below, binomial[m]) = (binomial[m], ((1 - upper) * binomial[m]) + (upper * below));
                sink.Add((k * lower) + m, binomial[m] * power / k);
            }

            power *= -odds;
            if (Math.Abs(power) < least)
            {
                return;
            }
        }
    }

    // A sum of independent losses falls d short of its mean with a probability of at most exp(-d^2
    // / (2 sum E[X^2])).
    private bool ReachesGrid()
    {
        double step = placed.Grid.Step;
        double mean = 0;
        double squares = 0;
        ExpectedDefaults = 0;
        for (int c = 0; c < pds.Length; c++)
        {
            ClassSums sums = book.Classes.Sums[c];
            ExpectedDefaults += pds[c].Below * sums.Count;
            mean += pds[c].Below * sums.Loss;
            squares += pds[c].Below * (sums.Squares + (sums.Count * step * step / 4));
        }

        double shortfall = mean - (placed.Grid.Points * step);
        return !(shortfall > 0 && Math.Exp(-shortfall * shortfall / (2 * squares)) < negligible);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TransformLight(double leastLog)
    {
        Span<double> terms = MemoryMarshal.Cast<Complex, double>(buffer.AsSpan());
        terms.Clear();
        CompensatedSum logOfNone = default;
        for (int g = 0; g < book.Groups.Length; g++)
        {
            if (IsLight(g))
            {
                logOfNone.Add(book.Groups[g].Count * Special.LogOnePlus(-PdOf(g).Below));
                Expand(g, new Summer(terms, book.Groups[g].Count));
            }
        }

        double[] damping = placed.Damping;
        for (int k = 0; k < damping.Length; k++)
        {
            terms[k] *= damping[k];
        }

        fourier.Forward(terms);
        double constant = logOfNone.Value;
        for (int j = 0; j < buffer.Length; j++)
        {
            if (buffer[j].Real + constant > leastLog)
            {
                (double sin, double cos) = Math.SinCos(buffer[j].Imaginary);
                frequencies[count] = j;
                values[count++] = Math.Exp(buffer[j].Real + constant) * new Complex(cos, sin);
            }
        }
    }

    // No factor exceeds 1 in size, so a frequency that has become negligible stays so.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Multiply(int group, double leastSquare)
    {
        (double p, double q) = PdOf(group);
        PlacedLoss loss = placed.Losses[group];
        int members = book.Groups[group].Count;
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            Complex factor = q + (p * placed.Law(loss, frequencies[i]));
            Complex value = values[i];
            for (int bits = members; bits > 0; bits >>= 1)
            {
                value = (bits & 1) == 1 ? value * factor : value;
                factor *= factor;
            }

            if ((value.Real * value.Real) + (value.Imaginary * value.Imaginary) > leastSquare)
            {
                frequencies[kept] = frequencies[i];
                values[kept++] = value;
            }
        }

        count = kept;
    }

    private readonly ref struct Summer(Span<double> terms, double members) : ITermSink
    {
        private readonly Span<double> terms = terms;

        public void Add(int steps, double coefficient) => terms[steps] += members * coefficient;
    }
}

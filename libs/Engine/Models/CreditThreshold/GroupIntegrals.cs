using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// One obligor's loss X of each group, integrated over the outcomes at each quantile and over those
/// below its tail. Given a node, E[X z^total] is the total's generating function times z d/dz ln(1
/// - p + p G). For a light group that is its series again, with each term times its size.
/// </summary>
internal sealed class GroupIntegrals
{
    private readonly BookOnGrid placed;
    private readonly TailCut[] cuts;

    // For each frequency, what a generating function's value there adds to each figure.
    private readonly Complex[] kernels;

    public GroupIntegrals(BookOnGrid placed, IReadOnlyList<TailCut> cuts)
    {
        this.placed = placed;
        this.cuts = [.. cuts];
        kernels = new Complex[placed.Frequencies * Figures];
        var fourier = new RealFourierTransform(placed.Grid.Size);
        var none = LatticeLaw.OfNoLoss(placed.Grid.Points);
        for (int figure = 0; figure < Figures; figure++)
        {
            Complex[] spectrum = placed.Transform(
                k => Chance(figure, none, k) / placed.Damping[k],
                fourier
            );
            for (int j = 0; j < spectrum.Length; j++)
            {
                double withMirror = j == 0 || j == spectrum.Length - 1 ? 1 : 2;
                kernels[(j * Figures) + figure] = withMirror / placed.Grid.Size * spectrum[j];
            }
        }
    }

    public int Length => placed.Losses.Length * Figures;

    // Two for each cut.
    private int Figures => 2 * cuts.Length;

    /// <summary>By group and figure, in steps.</summary>
    public double[] Over(IEnumerable<FactorNode> nodes, CancellationToken cancellation)
    {
        var sums = new double[Length];
        var given = new ConditionalLaw(placed);
        var chances = new SizedChances(this);
        foreach (FactorNode node in nodes)
        {
            cancellation.ThrowIfCancellationRequested();
            given.MoveTo(node);
            chances.Reset(given);
            for (int g = 0; g < placed.Losses.Length && !given.Values.IsEmpty; g++)
            {
                Span<double> own = sums.AsSpan(g * Figures, Figures);
                if (given.IsLight(g))
                {
                    given.Expand(g, new Summer(own, chances, node.Weight));
                }
                else
                {
                    AddByFrequency(given, g, node.Weight, own);
                }
            }
        }

        return sums;
    }

    public UnitIntegrals[] ByUnit(double[] sums)
    {
        OneFactorAnalysis book = placed.Book;
        UnitIntegrals[] integrals = Array.ConvertAll(cuts, _ => new UnitIntegrals(
            book.GroupOf.Length
        ));
        foreach ((int unit, int group) in book.GroupOf.Index().Where(entry => entry.Item >= 0))
        {
            for (int i = 0; i < cuts.Length; i++)
            {
                int first = (group * Figures) + (2 * i);
                integrals[i].AtQuantile[unit] = sums[first] * placed.Grid.Step;
                integrals[i].InTail[unit] =
                    book.UnitMeans[unit] - (sums[first + 1] * placed.Grid.Step);
            }
        }

        return integrals;
    }

    private double Chance(int figure, LatticeLaw law, int steps) =>
        figure % 2 == 0 ? cuts[figure / 2].Near(law, steps) : cuts[figure / 2].Body(law, steps);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddByFrequency(ConditionalLaw given, int group, double weight, Span<double> sums)
    {
        (double p, double q) = given.PdOf(group);
        PlacedLoss loss = placed.Losses[group];
        ReadOnlySpan<int> frequencies = given.Frequencies;
        ReadOnlySpan<Complex> values = given.Values;
        for (int i = 0; i < frequencies.Length; i++)
        {
            // The factor is not 0, or the frequency would have been dropped.
            int j = frequencies[i];
            Complex factor = q + (p * placed.Law(loss, j));
            double square = (factor.Real * factor.Real) + (factor.Imaginary * factor.Imaginary);
            Complex term =
                values[i]
                * placed.Sized(loss, j)
                * Complex.Conjugate(factor)
                * (weight * p / square);
            ReadOnlySpan<Complex> kernel = kernels.AsSpan(j * sums.Length, sums.Length);
            for (int figure = 0; figure < sums.Length; figure++)
            {
                sums[figure] +=
                    (term.Real * kernel[figure].Real) + (term.Imaginary * kernel[figure].Imaginary);
            }
        }
    }

    /// <summary>
    /// For each figure, a size times its chance under one node's law. Many groups ask for the same
    /// sizes.
    /// </summary>
    private sealed class SizedChances(GroupIntegrals owner)
    {
        private readonly int figures = owner.Figures;
        private readonly double[] table = new double[owner.placed.Grid.Points * owner.Figures];
        private readonly bool[] isKnown = new bool[owner.placed.Grid.Points];
        private ConditionalLaw? given;
        private LatticeLaw? law;

        public void Reset(ConditionalLaw next)
        {
            given = next;
            law = null;
            Array.Clear(isKnown);
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public ReadOnlySpan<double> Of(int steps)
        {
            if (!isKnown[steps])
            {
                Fill(steps);
            }

            return table.AsSpan(steps * figures, figures);
        }

        private void Fill(int steps)
        {
            law ??= given!.Invert();
            isKnown[steps] = true;
            for (int figure = 0; figure < figures; figure++)
            {
                table[(steps * figures) + figure] = steps * owner.Chance(figure, law, steps);
            }
        }
    }

    private readonly ref struct Summer(Span<double> sums, SizedChances chances, double weight)
        : ITermSink
    {
        private readonly Span<double> sums = sums;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(int steps, double coefficient)
        {
            ReadOnlySpan<double> sized = chances.Of(steps);
            for (int figure = 0; figure < sums.Length; figure++)
            {
                sums[figure] += weight * coefficient * sized[figure];
            }
        }
    }
}

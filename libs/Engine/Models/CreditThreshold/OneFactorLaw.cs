using System.Numerics;
using System.Runtime.CompilerServices;
using FftFlat;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditThreshold;

/// <summary>
/// The total's law on one grid, as the mean of the conditional laws over the nodes. Every other
/// node alone gives a second law, and the nodes are moved closer until the two agree.
/// </summary>
internal sealed class OneFactorLaw : IGridLaw
{
    // The nodes are dealt to so many parts, whatever the threads, so that the sums keep their bits.
    private const int Parts = 8;

    private const int MostRounds = 6;
    private const double Closer = 0.6;

    // The rule's error is at most about the square of the coarser one's.
    private const double Margin = 4;

    private static readonly Effort Exact = new(Spacing: 0.55, MostGap: 2e-5);
    private static readonly Effort Rough = new(Spacing: 0.75, MostGap: 1e-3);

    private readonly BookOnGrid placed;
    private readonly FactorNode[] nodes;

    public OneFactorLaw(OneFactorAnalysis book, Grid grid, Workers workers)
    {
        bool isExact = book.Support.IsDiscrete && grid.Holds(book.Support.Spacing);
        Effort effort = isExact ? Exact : Rough;
        placed = new BookOnGrid(book, grid, isExact);
        Spacings widths = book.Widths(grid.Points * grid.Step);
        var spacings = new Spacings(effort.Spacing * widths.Score, effort.Spacing * widths.Scale);
        for (int round = 1; ; round++)
        {
            nodes = book.Nodes(spacings);
            Mixture mixture = Mix(workers);
            if (
                Math.Max(mixture.ScoreGap, mixture.ScaleGap) <= effort.MostGap
                || round == MostRounds
            )
            {
                Total = WithErrors(mixture);
                return;
            }

            spacings = new Spacings(
                spacings.Score * (mixture.ScoreGap > effort.MostGap ? Closer : 1),
                spacings.Scale * (mixture.ScaleGap > effort.MostGap ? Closer : 1)
            );
        }
    }

    public LatticeLaw Total { get; }

    public LatticeLaw? Atoms => null;

    public IReadOnlyList<UnitIntegrals> Integrate(IReadOnlyList<TailCut> cuts, Workers workers)
    {
        var integrals = new GroupIntegrals(placed, cuts);
        var sums = new double[integrals.Length];
        foreach (
            double[] part in workers.InOrder(Parts, part =>
                integrals.Over(NodesOf(part), workers.Cancellation)
            )
        )
        {
            for (int i = 0; i < sums.Length; i++)
            {
                sums[i] += part[i];
            }
        }

        return integrals.ByUnit(sums);
    }

    private IEnumerable<FactorNode> NodesOf(int part) => nodes.Where((_, i) => i % Parts == part);

    private Mixture Mix(Workers workers)
    {
        var all = new Spectra(placed.Frequencies);
        foreach (Spectra part in workers.InOrder(Parts, part => Sum(part, workers.Cancellation)))
        {
            all.Add(part);
        }

        var fourier = new RealFourierTransform(placed.Grid.Size);
        double[] masses = placed.Invert(all.Whole, fourier);
        masses[0] += all.Quiet;
        var law = new LatticeLaw(0, masses, 0);
        double scoreGap = Gap(law, placed.Invert(all.ScoreGap, fourier), all.QuietScoreGap);
        double scaleGap = placed.Book.Classes.Law.IsNormal
            ? 0
            : Gap(law, placed.Invert(all.ScaleGap, fourier), all.QuietScaleGap);
        return new Mixture(masses, all.Defaults, scoreGap, scaleGap);
    }

    // The greatest change of a cumulative probability, as a share of the tail beyond it.
    private double Gap(LatticeLaw law, double[] changes, double atZero)
    {
        double change = atZero;
        double gap = 0;
        for (int k = 0; k < changes.Length; k++)
        {
            change += changes[k];
            gap = Math.Max(gap, Math.Abs(change) / Math.Max(1 - law.AtMost(k), placed.Grid.Tail));
        }

        return gap;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Spectra Sum(int part, CancellationToken cancellation)
    {
        var sums = new Spectra(placed.Frequencies);
        var given = new ConditionalLaw(placed);
        foreach (FactorNode node in NodesOf(part))
        {
            cancellation.ThrowIfCancellationRequested();
            given.MoveTo(node);
            sums.Add(node, given);
        }

        return sums;
    }

    // The transform has a length of its own, so its rounding and what wraps around are stated here.
    private LatticeLaw WithErrors(Mixture mixture)
    {
        Grid grid = placed.Grid;
        double rounding =
            (Special.FewRoundings + (Special.Epsilon * mixture.Defaults)) / placed.Damping[^1];
        double beyond = Math.Max(1 - CompensatedSum.Of(mixture.Masses), 0);
        double gap = mixture.ScoreGap + mixture.ScaleGap;
        return new LatticeLaw(0, mixture.Masses, Special.Epsilon)
        {
            Error = rounding + (beyond * Math.Exp(-grid.Tilt)) + (nodes.Length * placed.Negligible),
            TailError = Math.Min(Margin * gap * gap, gap),
        };
    }

    /// <param name="Spacing">Of the first nodes, as a share of the narrowest feature.</param>
    private sealed record Effort(double Spacing, double MostGap);

    private sealed record Mixture(
        double[] Masses,
        double Defaults,
        double ScoreGap,
        double ScaleGap
    );

    /// <summary>
    /// The weighted sum over nodes, and how it would change with only the even ones.
    /// </summary>
    private sealed class Spectra(int frequencies)
    {
        public Complex[] Whole { get; } = new Complex[frequencies];

        public Complex[] ScoreGap { get; } = new Complex[frequencies];

        public Complex[] ScaleGap { get; } = new Complex[frequencies];

        /// <summary>The weight of the nodes with no default, which the spectra leave out.</summary>
        public double Quiet { get; private set; }

        public double QuietScoreGap { get; private set; }

        public double QuietScaleGap { get; private set; }

        /// <summary>Their expected number, with which the rounding of a logarithm grows.</summary>
        public double Defaults { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Add(FactorNode node, ConditionalLaw given)
        {
            double weight = node.Weight;
            double byScore = node.Score.IsEven ? weight : -weight;
            double byScale = node.Scale.IsEven ? weight : -weight;
            Defaults += weight * given.ExpectedDefaults;
            if (given.IsQuiet)
            {
                Quiet += weight;
                QuietScoreGap += byScore;
                QuietScaleGap += byScale;
            }

            ReadOnlySpan<int> places = given.Frequencies;
            ReadOnlySpan<Complex> values = given.Values;
            for (int i = 0; i < places.Length; i++)
            {
                Whole[places[i]] += weight * values[i];
                ScoreGap[places[i]] += byScore * values[i];
                ScaleGap[places[i]] += byScale * values[i];
            }
        }

        public void Add(Spectra other)
        {
            Quiet += other.Quiet;
            QuietScoreGap += other.QuietScoreGap;
            QuietScaleGap += other.QuietScaleGap;
            Defaults += other.Defaults;
            for (int j = 0; j < frequencies; j++)
            {
                Whole[j] += other.Whole[j];
                ScoreGap[j] += other.ScoreGap[j];
                ScaleGap[j] += other.ScaleGap[j];
            }
        }
    }
}

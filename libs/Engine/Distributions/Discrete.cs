using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Finitely many values. With one, a constant.</summary>
internal sealed class Discrete : Severity
{
    // A binomial draw costs about as much as this many picks.
    private const int PicksPerSplit = 16;

    private readonly double[] values;
    private readonly double[] probabilities;
    private readonly double[] sharesOfRest;
    private readonly AliasTable<double> table;
    private readonly Lazy<Staircase> stairs;

    /// <param name="values">Not negative.</param>
    /// <param name="weights">In proportion to the probabilities, with a positive sum.</param>
    public Discrete(IReadOnlyList<double> values, IReadOnlyList<double> weights)
    {
        double total = CompensatedSum.Of([.. weights]);
        this.values = [.. values.Where((_, i) => weights[i] > 0)];
        probabilities = [.. weights.Where(weight => weight > 0).Select(weight => weight / total)];
        table = new AliasTable<double>(this.values, probabilities);
        stairs = new(() => new Staircase(this.values, probabilities));
        sharesOfRest = new double[probabilities.Length];
        double rest = 0;
        for (int i = probabilities.Length - 1; i >= 0; i--)
        {
            rest += probabilities[i];
            sharesOfRest[i] = probabilities[i] / rest;
        }

        double mean = Expect(x => x);
        Cumulants = new Cumulants(
            mean,
            Expect(x => (x - mean) * (x - mean)),
            Expect(x => (x - mean) * (x - mean) * (x - mean))
        );
    }

    public static Discrete Constant(double value) => new([value], [1]);

    public override Cumulants Cumulants { get; }

    public override IReadOnlyList<double> Atoms => values;

    public override IReadOnlyList<Atom> AtomMasses =>
        [.. values.Select((value, i) => new Atom(value, probabilities[i]))];

    public override double Largest => values.Max();

    public override double Survival(double x) => stairs.Value.Survival(x);

    public override double InverseSurvival(double probability) =>
        stairs.Value.InverseSurvival(probability);

    public override double Integral(double from, double to) => stairs.Value.Integral(from, to);

    public override LayerMoments MomentsBetween(double from, double to) =>
        LayerMoments.Of(Map(x => Math.Clamp(x, from, to) - from).Cumulants);

    public override ClaimMasses Masses(double step, int points) =>
        ClaimMasses.OfAtoms(values, probabilities, step, points);

    public override Severity Within(double above, double atMost) =>
        new Discrete(
            values,
            [
                .. probabilities.Select(
                    (probability, i) => values[i] > above && values[i] <= atMost ? probability : 0
                ),
            ]
        );

    /// <summary>The same probabilities on other values.</summary>
    public Discrete Map(Func<double, double> function) =>
        new([.. values.Select(function)], probabilities);

    public override void Discretise(double step, Span<double> survival) =>
        Spread(values, probabilities, step, survival);

    /// <summary>Discretises point masses, as <see cref="IDiscretisable"/> describes.</summary>
    public static void Spread(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> masses,
        double step,
        Span<double> survival
    )
    {
        double largest = 0;
        foreach (double value in values)
        {
            largest = value > largest ? value : largest;
        }

        survival.Clear();
        survival = survival[..(int)Math.Min((largest / step) + 2, survival.Length)];
        var cells = new CompensatedSum[survival.Length + 2];
        for (int i = 0; i < values.Length; i++)
        {
            double position = Math.Min(Lattice.Snap(values[i] / step), survival.Length);
            int below = (int)position;
            double upper = masses[i] * (position - below);
            cells[below].Add(masses[i] - upper);
            cells[below + 1].Add(upper);
        }

        CompensatedSum above = default;
        for (int k = survival.Length; k > 0; k--)
        {
            above.Add(cells[k].Value);
            survival[k - 1] = above.Value;
        }
    }

    public override double DrawsFor(double claims) =>
        Math.Min(claims, PicksPerSplit * (values.Length - 1));

    public override void SampleSums(
        ReadOnlySpan<long> counts,
        Span<RandomStream> streams,
        Span<double> sums,
        CancellationToken cancellation
    )
    {
        for (int trial = 0; trial < counts.Length; trial++)
        {
            cancellation.ThrowIfCancellationRequested();
            long count = counts[trial];
            sums[trial] =
                count > PicksPerSplit * (values.Length - 1L)
                    ? Split(count, ref streams[trial])
                    : Pick(count, ref streams[trial]);
        }
    }

    public override void SampleClaims(ref RandomStream stream, Span<double> claims)
    {
        foreach (ref double claim in claims)
        {
            claim = table.Pick(ref stream);
        }
    }

    protected override Severity Times(double factor) => Map(value => factor * value);

    protected override Severity Plus(double amount) =>
        Map(value => ShiftedSeverity.Sum(value, amount));

    protected override Severity Through(Payout payout) => Map(payout.Tidily);

    private double Pick(long count, ref RandomStream stream)
    {
        double sum = 0;
        for (long claim = 0; claim < count; claim++)
        {
            sum += table.Pick(ref stream);
        }

        return sum;
    }

    // The multinomial counts, one binomial after another.
    private double Split(long count, ref RandomStream stream)
    {
        double sum = 0;
        for (int i = 0; i < values.Length - 1; i++)
        {
            long taken = Variates.Binomial(ref stream, count, sharesOfRest[i]);
            sum += taken * values[i];
            count -= taken;
        }

        return sum + (count * values[^1]);
    }

    private double Expect(Func<double, double> function)
    {
        CompensatedSum sum = default;
        for (int i = 0; i < values.Length; i++)
        {
            sum.Add(probabilities[i] * function(values[i]));
        }

        return sum.Value;
    }
}

using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Lanes;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.RiskFactors;

/// <summary>The multiple risk factor vector read as dependent Pareto losses, whose sum is simulated.</summary>
internal sealed class ParetoSumModel : ILossModel
{
    public const string WhyNotAnalytic = "A sum of dependent Pareto losses has no transform.";

    // Up to here the exact variance, which only checks the trials, is worth its pairs.
    private const int MostUnitsForVariance = 30;

    private readonly FactorBook book;
    private readonly Lazy<Cumulants> cumulants;

    /// <param name="book">A unit with an infinite speed never loses.</param>
    public ParetoSumModel(FactorBook book)
    {
        this.book = book;
        UnitMeans = [.. book.Speeds.Select((_, unit) => CumulantsOf(unit).Mean)];
        TypicalLosses = [.. book.Speeds.Select((speed, unit) => 1 / (speed * book.Shapes[unit]))];
        cumulants = new(FindCumulants);
    }

    /// <summary>One that is finite but not computed is NaN.</summary>
    public Cumulants Cumulants => cumulants.Value;

    public double[] UnitMeans { get; }

    public double TailIndex => book.Shapes.Where((_, unit) => double.IsFinite(book.Speeds[unit])).Append(double.PositiveInfinity).Min();

    public double[] TypicalLosses { get; }

    public Support Support => new(double.PositiveInfinity, 0, 0, IsDiscrete: false, default);

    public double DrawsPerTrial => (10.0 * book.Count) + book.Factors.Sum(factor => 30.0 + factor.Units.Length);

    public IGridLaw LawOn(Grid grid, Workers workers) => throw new NotSupportedException(WhyNotAnalytic);

    public ITrialSampler Sampler(ulong seed) => new ParetoSampler(book, seed);

    public Cumulants CumulantsOf(int unit) => double.IsFinite(book.Speeds[unit]) ? GeneralizedPareto.Lomax(book.Shapes[unit], 1 / book.Speeds[unit]).Cumulants : default;

    private Cumulants FindCumulants()
    {
        IEnumerable<int> units = Enumerable.Range(0, book.Count);
        Cumulants apart = units.Aggregate(default(Cumulants), (sum, unit) => sum + CumulantsOf(unit));
        double shared = !double.IsFinite(apart.Variance) ? 0
            : book.Count > MostUnitsForVariance ? double.NaN
            : units.Sum(unit => units.Take(unit).Sum(other => 2 * DefaultTimes.Covariance(book.Only(unit, other)).Value));
        return apart + new Cumulants(0, shared, double.IsFinite(apart.Third) ? double.NaN : 0);
    }
}

/// <summary>Draws the whole vector (Definition 3.1).</summary>
internal sealed class ParetoSampler(FactorBook book, ulong seed) : ITrialSampler
{
    /// <summary>With scale 1.</summary>
    public static double Lomax(double shape, ref RandomStream stream) => new ExpMinusOneKernel(1, 0).Of(new OneLane(-Kernel.Log(stream.NextUniform()) / shape)).Value;

    public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
    {
        var values = new double[2 * book.Count];
        for (int i = 0; i < totals.Length; i++)
        {
            cancellation.ThrowIfCancellationRequested();
            totals[i] = Kernel.Sum(Draw(firstTrial + i, values));
        }
    }

    public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
    {
        ReadOnlySpan<double> values = Draw(trial, new double[2 * book.Count]);
        for (int unit = 0; unit < values.Length; unit++)
        {
            losses.Add(new UnitLoss(unit, values[unit]));
        }
    }

    /// <summary>The last default time of each of so many trials, latest first.</summary>
    public TailTrial[] LastDefaults(int trials, Workers workers)
    {
        var last = new TailTrial[trials];
        workers.ForEach(trials / TrialRange.BlockLength, block =>
        {
            var values = new double[2 * book.Count];
            for (int trial = block * TrialRange.BlockLength; trial < (block + 1) * TrialRange.BlockLength; trial++)
            {
                workers.Cancellation.ThrowIfCancellationRequested();
                double latest = 0;
                foreach (double time in Draw(trial, values))
                {
                    latest = Math.Max(latest, time);
                }

                last[trial] = new TailTrial(latest, trial);
            }
        });
        Array.Sort(last);
        return last;
    }

    /// <summary>One trial's vector, at the start of a space twice as long.</summary>
    public ReadOnlySpan<double> Draw(long trial, Span<double> space)
    {
        Span<double> times = space[..book.Count];
        Span<double> intensities = space[book.Count..];
        times.Fill(double.PositiveInfinity);
        intensities.Clear();
        for (int k = 0; k < book.Factors.Length; k++)
        {
            RiskFactor factor = book.Factors[k];
            RandomStream own = new StreamFamily(seed, k + 1).Of(trial);
            double drawn = factor.IsSimultaneous ? Lomax(factor.Shape, ref own) : Variates.Gamma(ref own, factor.Shape);
            foreach (int unit in factor.Units)
            {
                times[unit] = factor.IsSimultaneous ? Math.Min(times[unit], drawn) : times[unit];
                intensities[unit] += factor.IsSimultaneous ? 0 : drawn;
            }
        }

        RandomStream stream = new StreamFamily(seed, 0).Of(trial);
        for (int unit = 0; unit < times.Length; unit++)
        {
            double staggered = -Kernel.Log(stream.NextUniform()) / intensities[unit];
            double alone = book.OwnShapes[unit] > 0 ? Lomax(book.OwnShapes[unit], ref stream) : double.PositiveInfinity;
            times[unit] = Math.Min(times[unit], Math.Min(staggered, alone)) / book.Speeds[unit];
        }

        return times;
    }
}

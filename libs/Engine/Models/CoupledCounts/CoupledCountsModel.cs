using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>A Poisson number of events, each of which every unit keeps with its own probability.</summary>
internal sealed record SharedCounts(double Events, double[] Keep);

/// <summary>Units whose numbers of claims are coupled by a copula, in one or more independent periods (Pfeifer and Neslehova, section 3).</summary>
internal sealed class CoupledCountsModel : ILossModel, ICountGenerating
{
    // Joint probabilities over all periods.
    private const double MostCells = 1e6;

    private readonly LossSize[] sizes;
    private readonly double[] expectedCounts;
    private readonly int[] coordinates;
    private readonly Lazy<CountPair[]> pairs;
    private readonly Lazy<Cumulants> cumulants;
    private readonly Lazy<Support> support;

    /// <param name="periods">For each, the units' counts. Periods that are alike share one array.</param>
    public CoupledCountsModel(Copula copula, CountTable[][] periods, LossSize[] sizes, SharedCounts? shared = null, CancellationToken cancellation = default)
    {
        Copula = copula;
        Periods = periods;
        Shared = shared ?? new SharedCounts(0, new double[sizes.Length]);
        coordinates = [.. Enumerable.Range(0, sizes.Length)];
        expectedCounts = [.. coordinates.Select(j => (Shared.Events * Shared.Keep[j]) + periods.Sum(period => period[j].Frequency.Cumulants.Mean))];
        this.sizes = [.. sizes.Select((size, j) => expectedCounts[j] > 0 ? size : LossSize.Constant(0))];
        TypicalLosses = Array.ConvertAll(this.sizes, size => size.Mean);
        UnitMeans = [.. TypicalLosses.Select((mean, j) => mean > 0 ? mean * expectedCounts[j] : 0)];
        pairs = new(() => Pairs(cancellation));
        cumulants = new(FindCumulants);
        support = new(() => SpectralLaw.SupportOf(this, this.sizes, expectedCounts));
    }

    public Copula Copula { get; }

    public CountTable[][] Periods { get; }

    public SharedCounts Shared { get; }

    public IReadOnlyList<LossSize> Sizes => sizes;

    public string? WhyNotAnalytic => sizes.Length > 2 ? $"The count copula couples {sizes.Length:N0} units, and the analytic method handles two."
        : Periods.Any(period => period.Any(counts => counts.OpenTail > 0)) ? "A count's tail is too long for a table of joint probabilities."
        : Cells > MostCells ? $"The two counts have {Cells:G2} joint probabilities, past the limit of {MostCells:N0}."
        : null;

    /// <summary>Where the total can only be simulated, one that is finite but not computed is NaN.</summary>
    public Cumulants Cumulants => cumulants.Value;

    public double MomentError => 1e-11;

    public double[] UnitMeans { get; }

    public double TailIndex => coordinates.Where(j => sizes[j].Mean > 0).Select(j => Math.Min(sizes[j].TailIndex, Periods[0][j].Frequency.TailIndex)).Append(double.PositiveInfinity).Min();

    public double[] TypicalLosses { get; }

    public Support Support => support.Value;

    public int MostPoints => (int)Math.Clamp(2e10 / Cells, 1 << 16, Limits.MostGridPoints);

    public double DrawsPerTrial => coordinates.Sum(j => (40.0 * Periods.Length) + sizes[j].Law.DrawsFor(Math.Min(expectedCounts[j], 1e12)));

    private double Cells => Periods.Sum(period => (double)period[0].Length * period[1].Length);

    public IGridLaw LawOn(Grid grid, Workers workers) => new SpectralLaw(this, this, sizes, grid, workers);

    public ITrialSampler Sampler(ulong seed) => new CountSampler(this, seed);

    /// <summary>Of one unit's total.</summary>
    public Cumulants CumulantsOf(int unit)
    {
        double kept = Shared.Events * Shared.Keep[unit];
        Cumulants count = Periods.Aggregate(new Cumulants(kept, kept, kept), (sum, period) => sum + period[unit].Frequency.Cumulants);
        return sizes[unit].Mean > 0 ? Cumulants.Compound(count, sizes[unit].Cumulants) : default;
    }

    /// <summary>Of two units' totals, or the variance of one.</summary>
    public Estimate Covariance(int unit, int other, CancellationToken cancellation)
    {
        if (unit == other)
        {
            return Estimate.FromFormula(CumulantsOf(unit).Variance);
        }

        double counts = (Shared.Events * Shared.Keep[unit] * Shared.Keep[other]) + CountCovariances(unit, other, cancellation).Sum();
        return new Estimate(counts * sizes[unit].Mean * sizes[other].Mean, MomentError * Math.Sqrt(CumulantsOf(unit).Variance * CumulantsOf(other).Variance));
    }

    /// <summary>Of two units' coupled counts, period by period.</summary>
    public double[] CountCovariances(int unit, int other, CancellationToken cancellation)
    {
        var known = Periods.Distinct().ToDictionary(period => period, period => CountTable.Covariance(Copula.Margin(unit, other), period[unit], period[other], cancellation));
        return Array.ConvertAll(Periods, period => known[period]);
    }

    /// <summary>Draws one period's counts.</summary>
    public void DrawCounts(int period, ref RandomStream stream, Span<long> counts)
    {
        Span<Chance> points = counts.Length <= 64 ? stackalloc Chance[counts.Length] : new Chance[counts.Length];
        Copula.Sample(coordinates, ref stream, points);
        for (int j = 0; j < counts.Length; j++)
        {
            counts[j] = Periods[period][j].At(points[j], ref stream);
        }
    }

    public SplitSpectrum Value(SplitSpectrum[] drifts) => pairs.Value.Aggregate(OfShared(drifts), (product, pair) => product.Multiply(pair.Value(drifts)));

    // The product rule, one period at a time.
    public SplitSpectrum[] Derivatives(SplitSpectrum[] drifts)
    {
        SplitSpectrum value = OfShared(drifts);
        SplitSpectrum[] slopes =
        [
            .. coordinates.Select(j => new SplitSpectrum(value.Length).Add(Shared.Events * Shared.Keep[j], value).MultiplyByPool(drifts[1 - j], Shared.Keep[1 - j], 1)),
        ];
        foreach (CountPair pair in pairs.Value)
        {
            SplitSpectrum factor = pair.Value(drifts);
            slopes = [.. slopes.Zip(pair.Derivatives(drifts), (slope, own) => slope.Multiply(factor).Add(1, own.Multiply(value)))];
            value.Multiply(factor);
        }

        return slopes;
    }

    private SplitSpectrum OfShared(SplitSpectrum[] drifts) => new SplitSpectrum(drifts[0].Length)
        .Add(Shared.Events * Shared.Keep[0], drifts[0])
        .MultiplyByPool(drifts[1], Shared.Keep[1], 1)
        .Add(Shared.Events * Shared.Keep[1], drifts[1])
        .Exp();

    private CountPair[] Pairs(CancellationToken cancellation)
    {
        var known = Periods.Distinct().ToDictionary(period => period, period => new CountPair(Copula.Margin(0, 1), period[0], period[1], cancellation));
        return Array.ConvertAll(Periods, period => known[period]);
    }

    private Cumulants FindCumulants()
    {
        Cumulants apart = coordinates.Aggregate(default(Cumulants), (sum, j) => sum + CumulantsOf(j));
        if (WhyNotAnalytic is not null)
        {
            return apart + new Cumulants(0, double.IsFinite(apart.Variance) ? double.NaN : 0, double.IsFinite(apart.Third) ? double.NaN : 0);
        }

        (LossSize a, LossSize b) = (sizes[0], sizes[1]);
        double both = Shared.Events * Shared.Keep[0] * Shared.Keep[1];
        Cumulants shared = both > 0 && a.Mean > 0 && b.Mean > 0
            ? new Cumulants(0, 2 * both * a.Mean * b.Mean, 3 * both * ((a.Moment(2) * b.Mean) + (a.Mean * b.Moment(2))))
            : default;
        return pairs.Value.Aggregate(apart + shared, (sum, pair) => sum + pair.Coupling(a.Cumulants, b.Cumulants));
    }

    /// <summary>The counts share one stream, and each unit's claims have their own.</summary>
    private sealed class CountSampler(CoupledCountsModel model, ulong seed) : ITrialSampler
    {
        private readonly StreamFamily[] families = [.. Enumerable.Range(0, model.sizes.Length + 1).Select(family => new StreamFamily(seed, family))];

        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            var losses = new List<UnitLoss>();
            for (int i = 0; i < totals.Length; i++)
            {
                losses.Clear();
                Replay(firstTrial + i, losses, cancellation);
                totals[i] = 0;
                foreach (UnitLoss loss in losses)
                {
                    totals[i] += loss.Loss;
                }
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
        {
            cancellation.ThrowIfCancellationRequested();
            int units = model.sizes.Length;
            Span<long> both = units <= 64 ? stackalloc long[2 * units] : new long[2 * units];
            Span<long> counts = both[..units];
            RandomStream stream = families[^1].Of(trial);
            for (int period = 0; period < model.Periods.Length; period++)
            {
                model.DrawCounts(period, ref stream, both[units..]);
                for (int j = 0; j < units; j++)
                {
                    counts[j] += both[units + j];
                }
            }

            long events = model.Shared.Events > 0 ? Variates.Poisson(ref stream, model.Shared.Events) : 0;
            for (int j = 0; j < units; j++)
            {
                counts[j] += events > 0 ? Variates.Binomial(ref stream, events, model.Shared.Keep[j]) : 0;
                RandomStream claims = families[j].Of(trial);
                losses.Add(new UnitLoss(j, model.sizes[j].Sample(counts[j], ref claims, cancellation)));
            }
        }
    }
}

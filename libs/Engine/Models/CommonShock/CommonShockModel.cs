using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>A common shock model whose members may lose any number of times, so that the total is compound Poisson.</summary>
internal sealed class CommonShockModel : IShockModel, ITiltable
{
    private const int MostTransforms = 20_000;

    // Seconds of work, which is all that a simulation spends on a variance that only serves as a check.
    private const int MostIntegralsForCheck = 60;

    private readonly Lazy<EventSources> sources;
    private readonly Lazy<Estimate[]> cumulants;
    private readonly Lazy<Support> support;
    private readonly Lazy<ShockDraws> draws;

    /// <param name="cancellation">For what is computed on first use.</param>
    public CommonShockModel(ShockBook book, CancellationToken cancellation = default)
    {
        Book = book;
        WhyNotAnalytic = Obstacle(book);
        sources = new(() => new EventSources(new CoupledStreams(book, cancellation).Decoupled(), book.Events.Mixtures(cancellation)));
        cumulants = new(() => FindCumulants(cancellation));
        support = new(FindSupport);
        draws = new(() => new ShockDraws(book));
        var counts = new double[book.CellCount];
        UnitMeans = new double[book.CellCount];
        book.Events.AddMeans(book.Horizon, counts, UnitMeans);
        foreach (HitStream stream in book.Active)
        {
            foreach (Hit hit in stream.Hits)
            {
                double count = stream.Rate * book.Horizon * hit.Count * hit.Probability;
                counts[hit.Cell] += count;
                UnitMeans[hit.Cell] += count * hit.Size.Mean;
            }
        }

        TypicalLosses = [.. UnitMeans.Zip(counts, (mean, count) => mean > 0 ? mean / count : 0)];
    }

    public ShockBook Book { get; }

    public string? WhyNotAnalytic { get; }

    public EventSources Sources => sources.Value;

    /// <summary>Where the total can only be simulated, one that is finite but too costly to find is NaN.</summary>
    public Cumulants Cumulants => new(cumulants.Value[1].Value, cumulants.Value[2].Value, cumulants.Value[3].Value);

    public double MomentError => cumulants.Value.Select(cumulant => cumulant.RelativeError).Append(Estimate.FormulaError).Max();

    public double[] UnitMeans { get; }

    public double TailIndex => Book.TailIndex;

    public double[] TypicalLosses { get; }

    public Support Support => support.Value;

    /// <summary>The yearly rate of events with a loss that has a density.</summary>
    public double ContinuousRate => Book.Active.Sum(stream => stream.Rate * stream.ChanceOfAny(hit => 1 - hit.AtomMass)) + Book.Events.ContinuousRate;

    /// <summary>The yearly rate of events whose loss is not 0.</summary>
    public double LosingRate
    {
        get
        {
            IEnumerable<HitStream> streams = Book.Copula is null || WhyNotAnalytic is not null ? Book.Active : Sources.Streams;
            return streams.Sum(stream => stream.Rate * stream.ChanceOfAny(hit => hit.Pair?.ChanceOfLoss ?? hit.Size.Survival(0))) + Book.Events.LosingRate;
        }
    }

    public bool Recurses => Book.Recurses;

    public int MostPoints => Recurses ? CompoundRecursion.MostPoints / (Support.IsDiscrete ? 1 : 8) : Limits.MostGridPoints;

    public double DrawsPerTrial => ShockDraws.Cost(Book);

    public string? WhyNotTilted => TiltedShocks.Obstacle(Book);

    public IGridLaw LawOn(Grid grid, Workers workers) => new ShockLaw(this, grid, workers);

    public EventSampler Events(ulong seed) => new ShockSampler(draws.Value, seed);

    public double LogMoment(double theta) => TiltedShocks.LogMoment(Book, theta);

    public Func<ulong, ITrialSampler> Tilted(double theta)
    {
        var tilted = new ShockDraws(TiltedShocks.Of(Book, theta));
        return seed => new ShockSampler(tilted, seed);
    }

    private static string? Obstacle(ShockBook book)
    {
        if (book.Events.UncertainPairs > 0)
        {
            return "Too many events have secondary uncertainty in several tables at once, and each would take a convolution of its own.";
        }

        long transforms = book.Active.Sum(stream => (long)EventTransform.Cost(stream));
        return CoupledStreams.Obstacle(book)
            ?? (transforms > MostTransforms ? $"Its shocks would take {transforms:N0} transforms on each grid, past the limit of {MostTransforms:N0}." : null);
    }

    private Estimate[] FindCumulants(CancellationToken cancellation)
    {
        if (WhyNotAnalytic is null || Book.Copula is null)
        {
            return new ShockMoments(Book, cancellation).Cumulants(3);
        }

        Estimate[] independent = new ShockMoments(Book with { Copula = null }, cancellation).Cumulants(3);
        Estimate[] known = new ShockMoments(Book, cancellation).Cumulants(ShockMoments.Integrals(Book, 2) <= MostIntegralsForCheck ? 2 : 1);
        return [.. known, .. independent.Skip(known.Length).Select(cumulant => double.IsFinite(cumulant.Value) ? new Estimate(double.NaN, 0) : cumulant)];
    }

    private Support FindSupport()
    {
        IEnumerable<Hit> hits = Book.Active.SelectMany(stream => stream.Hits);
        Lumps lumps = Book.Active
            .SelectMany(stream => stream.Hits.Select(hit => hit.Size.Lumps(stream.Rate * Book.Horizon * hit.Count * hit.Probability)))
            .Aggregate(Book.Events.Lumps(Book.Horizon), (sum, part) => sum + part);
        return new Support(
            Lattice.Spacing(hits.SelectMany(hit => hit.Size.Atoms).Concat(Book.Events.Atoms())),
            AtomMass: Math.Exp(-ContinuousRate * Book.Horizon),
            ZeroProbability: Math.Exp(-LosingRate * Book.Horizon),
            IsDiscrete: ContinuousRate == 0,
            lumps);
    }
}

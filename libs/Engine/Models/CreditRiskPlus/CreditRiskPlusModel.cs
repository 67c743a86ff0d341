using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// CreditRisk+, as Schmock extends it. An obligor defaults at a Poisson rate that is a weighted sum
/// of factors of mean 1. So each factor causes a mixed Poisson number of defaults, whose losses are
/// a mixture over the obligors: a <see cref="Sector"/>. The total is the sum of the sectors'
/// compound losses, which are independent but for a time that the factors may share. Both engines
/// work sector by sector, so their cost follows the defaults and not the obligors.
/// </summary>
internal sealed class CreditRiskPlusModel : ILossModel, IAnalyticModel, ITiltable
{
    // Grid points times random losses that reach all of them: about a minute of work.
    private const double MostWork = 3e8;

    // A rounded law that reaches further has a tail that is not summed, and its moments have this
    // error.
    private const double MostSummedUnits = 1e4;
    private const double UnsummedError = 1e-8;

    // They are allowed whatever the work.
    private const double LeastPoints = 1e4;

    // Costs in plain draws, of which a default with a fixed loss takes one.
    private const int DrawsPerFactor = 20;
    private const int DrawsPerEvent = 10;

    private readonly Causes causes;
    private readonly Sector[] sectors;
    private readonly double? lossUnit;
    private readonly Lazy<CreditDefaults?[]> defaults;
    private readonly Lazy<Cumulants> cumulants;
    private readonly Lazy<Support> support;

    /// <param name="causes">
    /// By default, independent gamma factors with the book's variances.
    /// </param>
    public CreditRiskPlusModel(
        CreditBook book,
        double? lossUnit = null,
        LossRounding rounding = LossRounding.Stochastic,
        Causes? causes = null,
        Workers? workers = null
    )
        : this(
            causes ?? book.Causes,
            lossUnit is { } unit ? book.Rounded(unit, rounding) : book,
            lossUnit,
            workers ?? Workers.One
        ) { }

    /// <param name="units">How many engine units the events' parties are numbered within.</param>
    public CreditRiskPlusModel(
        Causes causes,
        IReadOnlyList<CreditEvent> events,
        int units,
        double? lossUnit
    )
        : this(
            causes,
            SectorsOf(causes, events.ToLookup(one => one.Sector), lossUnit),
            units,
            lossUnit
        )
    {
        foreach (CreditEvent one in events)
        {
            foreach (Party party in one.Parties)
            {
                UnitMeans[party.Unit] += one.Intensity * one.Loss * party.Share;
                TypicalLosses[party.Unit] = Math.Max(
                    TypicalLosses[party.Unit],
                    party.Share * Math.Max(one.Loss, lossUnit ?? 0)
                );
            }
        }
    }

    private CreditRiskPlusModel(Causes causes, CreditBook book, double? lossUnit, Workers workers)
        : this(causes, SectorsOf(causes, book, lossUnit, workers), book.Losses.Length, lossUnit)
    {
        for (int i = 0; i < UnitMeans.Length; i++)
        {
            UnitMeans[i] = book.Losses[i] * book.Intensities[i];
            TypicalLosses[i] = UnitMeans[i] > 0 ? Math.Max(book.Losses[i], lossUnit ?? 0) : 0;
        }
    }

    private CreditRiskPlusModel(Causes causes, Sector[] sectors, int units, double? lossUnit)
    {
        this.causes = causes;
        this.sectors = sectors;
        this.lossUnit = lossUnit;
        UnitMeans = new double[units];
        TypicalLosses = new double[units];
        defaults = new(() =>
            [
                .. sectors.Select(sector =>
                    sector.Intensity > 0 ? new CreditDefaults(sector, lossUnit) : null
                ),
            ]
        );
        cumulants = new(FindCumulants);
        support = new(FindSupport);
    }

    public Cumulants Cumulants => cumulants.Value;

    public double[] UnitMeans { get; }

    public ExactMoments Moments =>
        ExactMoments.Of(Cumulants, TailIndex) with
        {
            RelativeError = MomentError,
        };

    public Ability<IAnalyticModel> Analytic => new(this);

    public Ability<IEventModel> Events => new(new DefaultEvents(this));

    private double TailIndex =>
        OtherEvents.Select(one => one.Law!.TailIndex).Append(double.PositiveInfinity).Min();

    public double[] TypicalLosses { get; }

    public Support Support => support.Value;

    public bool Recurses { get; init; }

    public double MomentError =>
        lossUnit is { } unit && OtherEvents.Any(one => one.Law!.Largest > MostSummedUnits * unit)
            ? UnsummedError
            : Estimate.FormulaError;

    public int MostPoints
    {
        get
        {
            int unboundedLaws = Math.Max(
                OtherEvents.Count(one => double.IsInfinity(one.Law!.Largest)),
                1
            );
            return Recurses
                ? CompoundRecursion.MostPoints
                : (int)Math.Clamp(MostWork / unboundedLaws, LeastPoints, Limits.MostGridPoints);
        }
    }

    public double DrawsPerTrial =>
        sectors.Sum(sector => DrawsPerFactor + sector.Frequency.Draws + sector.Intensity)
        + OtherEvents.Sum(one => one.Intensity * (DrawsPerEvent + one.Law!.DrawsFor(1)));

    public Ability<ITiltable> Tilting =>
        new Ability<ITiltable>(this).Unless(
            Active.Select(k => sectors[k].WhyNotTilted).FirstOrDefault(reason => reason is not null)
        );

    public Causes Causes => causes;

    public IReadOnlyList<Sector> Sectors => sectors;

    private IEnumerable<CreditEvent> OtherEvents => sectors.SelectMany(sector => sector.Events);

    private IEnumerable<int> Active =>
        Enumerable.Range(0, sectors.Length).Where(k => sectors[k].Intensity > 0);

    public IGridLaw LawOn(Grid grid, Workers workers)
    {
        bool hasAtomsApart = Support.HasAtomsApartOn(grid);
        return new CreditLaw(
            [.. Active.Select(k => sectors[k])],
            Sum,
            UnitMeans.Length,
            grid,
            hasAtomsApart
        );

        ICompoundSum Sum(IReadOnlyList<IDiscretisable> claims, long? start)
        {
            Compound[] parts =
            [
                .. Active.Zip(claims, (k, claim) =>
                    new Compound(sectors[k].Frequency, claim)
                    {
                        SharesClock = causes.SharesClock(k),
                    }
                ),
            ];
            return Recurses
                ? new CompoundRecursion(parts, grid, workers, causes.Covariance)
                : new CompoundSum(
                    parts,
                    grid,
                    new TiltedTransform(grid.Size, grid.Points, grid.Tilt),
                    start,
                    0,
                    workers,
                    causes.Covariance
                );
        }
    }

    public ITrialSampler Sampler(ulong seed) => Defaults(seed);

    public CreditSampler Defaults(ulong seed) => new(causes, defaults.Value, lossUnit, seed);

    /// <summary>
    /// For gamma factors. A factor is a random number of Poisson sums, and the shared time a random
    /// number of factors.
    /// </summary>
    public Func<CancellationToken, Estimate[]>? CumulantsUpTo(int order)
    {
        if (
            order <= 3
            || causes.Factors.Any(factor => factor.StableIndex is not null)
            || (lossUnit is not null && OtherEvents.Any())
        )
        {
            return null;
        }

        return _ =>
        {
            double[] onClock = CumulantSeries.Compound(
                CumulantSeries.OfGamma(1, causes.Covariance, order),
                Sum(onClock: true)
            );
            return
            [
                .. CumulantSeries
                    .Sum([Sum(onClock: false), onClock], order)
                    .Select(Estimate.FromFormula),
            ];
        };

        double[] Sum(bool onClock) =>
            CumulantSeries.Sum(
                Active
                    .Where(k => causes.SharesClock(k) == onClock)
                    .Select(k => sectors[k].CumulantsUpTo(order)),
                order
            );
    }

    /// <summary>
    /// The logarithm of the probability of no default that counts, if each of a sector's does with
    /// the given probability.
    /// </summary>
    public double LogChanceOfNone(Func<Sector, double> chance)
    {
        double Log(bool onClock) =>
            Active
                .Where(k => causes.SharesClock(k) == onClock)
                .Sum(k => sectors[k].Frequency.LogGenerating(-chance(sectors[k])).Real);
        return Log(onClock: false) + causes.Clock.LogGenerating(Log(onClock: true)).Real;
    }

    public double LogMoment(double theta) =>
        LogMoment(theta, onClock: false)
        + new FactorLaw(causes.Covariance).LogMoment(LogMoment(theta, onClock: true));

    public Func<ulong, ITrialSampler> Tilted(double theta)
    {
        Causes tilted = causes with
        {
            ClockMean = 1 / (1 - (causes.Covariance * LogMoment(theta, onClock: true))),
        };
        CreditDefaults?[] own =
        [
            .. sectors.Select(sector =>
                sector.Intensity > 0 ? new CreditDefaults(sector, lossUnit, theta) : null
            ),
        ];
        return seed => new CreditSampler(tilted, own, lossUnit, seed);
    }

    /// <summary>
    /// The percentile of the 1997 document: linear between the distribution function at VaR and one
    /// loss unit below. The model must have a loss unit, and a grid of it must fit.
    /// </summary>
    public Estimate InterpolatedPercentile(double level, Workers workers)
    {
        if (Support.ZeroProbability >= level - LevelFigures.Slack)
        {
            return default;
        }

        var search = new GridSearch(this, level, workers);
        GridReading reading = search.At(Support.Spacing, search.Pilot(), Limits.MostGridPoints)
            ?? throw new InvalidOperationException(
                $"A grid of the loss unit takes more than {Limits.MostGridPoints:N0} points."
            );
        LevelReading at = reading.At(level);
        double doubt = Math.Min(at.Noise / reading.Law.Total.At(at.Cut.Point), 1) * Support.Spacing;
        return new Estimate(
            (at.Cut.Point - Math.Clamp(at.Cut.TailShare, 0, 1)) * Support.Spacing,
            doubt + at.Figures.ValueAtRisk.Error
        );
    }

    private static Sector[] SectorsOf(
        Causes causes,
        ILookup<int, CreditEvent> events,
        double? lossUnit
    ) =>
        [
            .. Enumerable
                .Range(0, causes.Count)
                .Select(k => Sector.Of(events[k], causes[k], lossUnit)),
        ];

    private static Sector[] SectorsOf(
        Causes causes,
        CreditBook book,
        double? lossUnit,
        Workers workers
    )
    {
        var sectors = new Sector[causes.Count];
        workers.ForEach(sectors.Length, k =>
            sectors[k] = Sector.Of(
                book,
                k == 0 ? book.Idiosyncratic() : book.Factors[k - 1],
                causes[k],
                lossUnit
            )
        );
        return sectors;
    }

    private double LogMoment(double theta, bool onClock) =>
        Active.Where(k => causes.SharesClock(k) == onClock).Sum(k => sectors[k].LogMoment(theta));

    private Cumulants FindCumulants()
    {
        Cumulants Sum(bool onClock) =>
            Active
                .Where(k => causes.SharesClock(k) == onClock)
                .Aggregate(default(Cumulants), (sum, k) => sum + sectors[k].Cumulants);
        return Sum(onClock: false)
            + Cumulants.Compound(
                new Cumulants(1, causes.Covariance, new FactorLaw(causes.Covariance).Third),
                Sum(onClock: true)
            );
    }

    private Support FindSupport()
    {
        Lumps lumps = default;
        foreach (Sector sector in sectors)
        {
            for (int entry = 0; entry < sector.Losses.Length; entry++)
            {
                double count = sector.Intensity * sector.Shares[entry];
                lumps += new Lumps(
                    count,
                    count * sector.Losses[entry],
                    count * sector.Losses[entry] * sector.Losses[entry]
                );
            }
        }

        foreach (
            CreditEvent one in OtherEvents.Where(one =>
                lossUnit is null
                && (
                    one.Law!.IsDiscrete
                    || Lumps.IsNearlyConstant(one.Loss, one.Law.Cumulants.Variance)
                )
            )
        )
        {
            lumps += new Lumps(
                one.Intensity,
                one.Intensity * one.Loss,
                one.Intensity * (one.Law!.Cumulants.Variance + (one.Loss * one.Loss))
            );
        }

        IEnumerable<double> atoms = sectors
            .SelectMany(sector => sector.Losses.Where((_, entry) => sector.Shares[entry] > 0))
            .Concat(OtherEvents.SelectMany(one => one.Law!.Atoms));
        return new Support(
            lossUnit ?? Lattice.Spacing(atoms),
            AtomMass: Math.Exp(LogChanceOfNone(sector => sector.ChanceOfDensity)),
            ZeroProbability: Math.Exp(LogChanceOfNone(sector => sector.ChanceOfLoss)),
            IsDiscrete: OtherEvents.All(one => one.Law!.IsDiscrete),
            lumps,
            IsRounded: lossUnit is not null
        );
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CreditRiskPlus;

/// <summary>
/// The defaults that one factor causes: a mixed Poisson count of losses from a mixture over the
/// obligors and groups (Schmock, "The Closed Form of the WPGF"). Fixed losses of one obligor, which
/// may be millions, are kept by column.
/// </summary>
internal sealed class Sector : IDiscretisable
{
    private readonly FactorLaw factor;
    private readonly double? lossUnit;

    /// <param name="losses">Already rounded, unless they are rounded stochastically.</param>
    /// <param name="intensities">They become the shares.</param>
    /// <param name="lossUnit">Null for the losses as given.</param>
    public Sector(
        FactorLaw factor,
        int[] obligors,
        double[] losses,
        double[] intensities,
        IEnumerable<CreditEvent> events,
        double? lossUnit
    )
    {
        this.factor = factor;
        this.lossUnit = lossUnit;
        Obligors = obligors;
        Losses = losses;
        Events =
        [
            .. events.Select(other =>
                other with
                {
                    Law = other.Law ?? Discrete.Constant(other.Loss),
                }
            ),
        ];
        Intensity = CompensatedSum.Of(intensities) + Events.Sum(other => other.Intensity);
        Shares = intensities;
        for (int entry = 0; entry < Shares.Length && Intensity > 0; entry++)
        {
            Shares[entry] /= Intensity;
        }

        Frequency = factor.Count(Intensity);
        Sizes = lossUnit is { } unit && Intensity > 0 ? SectorSizes.Of(this, unit) : null;
        Cumulants = FindCumulants();
    }

    public int[] Obligors { get; }

    public double[] Losses { get; }

    /// <summary>The probability that a default is this obligor's.</summary>
    public double[] Shares { get; }

    /// <summary>Random or joint losses, each with its law.</summary>
    public CreditEvent[] Events { get; }

    /// <summary>The expected number of defaults.</summary>
    public double Intensity { get; }

    public DivisibleFrequency Frequency { get; }

    /// <summary>
    /// The fixed losses by size, if there is a loss unit and they are not too many of it.
    /// </summary>
    public SectorSizes? Sizes { get; }

    /// <summary>Given that the shared time is 1.</summary>
    public Cumulants Cumulants { get; }

    /// <summary>A sentence, if its defaults cannot be tilted.</summary>
    public string? WhyNotTilted =>
        factor.StableIndex switch
        {
            not null => "A tempered stable factor cannot be tilted.",
            _ when Events.All(other => Tilting.Serves(other.Law!)) => null,
            _ => Tilting.Obstacle,
        };

    /// <summary>
    /// The probability that a default loses something. Stochastic rounding can turn it into no
    /// loss.
    /// </summary>
    public double ChanceOfLoss
    {
        get
        {
            if (lossUnit is not { } unit)
            {
                return 1
                    - Events.Sum(other =>
                        other.Intensity / Intensity * (1 - other.Law!.Survival(0))
                    );
            }

            Span<double> survival = stackalloc double[1];
            Discretise(unit, survival);
            return survival[0];
        }
    }

    /// <summary>The probability that a default's loss is no atom.</summary>
    public double ChanceOfDensity =>
        Events
            .Where(other => !other.Law!.IsDiscrete)
            .Sum(other =>
                other.Intensity / Intensity * (1 - other.Law!.AtomMasses.Sum(atom => atom.Mass))
            );

    /// <summary>The obligors of a book that have a weight on one factor.</summary>
    public static Sector Of(
        CreditBook book,
        CreditFactor members,
        FactorLaw factor,
        double? lossUnit
    )
    {
        var losses = new double[members.Obligors.Length];
        var intensities = new double[losses.Length];
        for (int entry = 0; entry < losses.Length; entry++)
        {
            losses[entry] = book.Losses[members.Obligors[entry]];
            intensities[entry] =
                losses[entry] > 0
                    ? book.Intensities[members.Obligors[entry]] * members.Weights[entry]
                    : 0;
        }

        return new Sector(factor, members.Obligors, losses, intensities, [], lossUnit);
    }

    public static Sector Of(IEnumerable<CreditEvent> events, FactorLaw factor, double? lossUnit)
    {
        CreditEvent[] plain = [.. events.Where(other => other.IsPlain)];
        return new Sector(
            factor,
            [.. plain.Select(one => one.Parties[0].Unit)],
            [.. plain.Select(one => one.Loss)],
            [.. plain.Select(one => one.Intensity)],
            events.Where(other => !other.IsPlain),
            lossUnit
        );
    }

    /// <summary>A loss on a grid, as far as it can reach.</summary>
    public static double[] Discretised(IDiscretisable placed, Severity law, double step, int points)
    {
        var survival = new double[(int)Math.Min((law.Largest / step) + 3, points)];
        placed.Discretise(step, survival);
        return survival;
    }

    /// <summary>
    /// Splitting a loss onto a multiple of the loss unit is the same as rounding it first. On any
    /// other grid it must be rounded first.
    /// </summary>
    public bool NeedsRoundingFor(double step) =>
        lossUnit is { } unit && !double.IsInteger(step / unit);

    /// <summary>
    /// A fixed loss's one or two values on the loss unit, each with the chance that a default is
    /// that.
    /// </summary>
    public Atom[] Rounded(int entry) => Split(entry).Atoms(Shares[entry]);

    public void Discretise(double step, Span<double> survival)
    {
        if (Sizes is null && NeedsRoundingFor(step))
        {
            Atom[] atoms = [.. FixedLosses()];
            Discrete.Spread(
                [.. atoms.Select(atom => atom.Value)],
                [.. atoms.Select(atom => atom.Mass)],
                step,
                survival
            );
        }
        else
        {
            Discrete.Spread(Sizes?.Losses ?? Losses, Sizes?.Shares ?? Shares, step, survival);
        }

        foreach (CreditEvent other in Events)
        {
            double[] own = Discretised(other.Law!, other.Law!, step, survival.Length);
            double share = other.Intensity / Intensity;
            for (int k = 0; k < own.Length; k++)
            {
                survival[k] += share * own[k];
            }
        }
    }

    public ClaimMasses Masses(double step, int points)
    {
        ClaimMasses Of(Severity law) =>
            law.Masses(step, (int)Math.Min((law.Largest / step) + 3, points));
        IEnumerable<ClaimMasses> laws = Events
            .Select(other => Of(other.Law!))
            .Prepend(ClaimMasses.OfAtoms(Losses, Shares, step, points));
        return ClaimMasses.Mix(
            laws,
            Events.Select(other => other.Intensity / Intensity).Prepend(1),
            points
        );
    }

    /// <summary>E[exp(theta loss)] - 1 for one default.</summary>
    public double Growth(double theta)
    {
        (double[] losses, double[] shares) = Sizes is { } gathered
            ? (gathered.Losses, gathered.Shares)
            : (Losses, Shares);
        double sum = Events.Sum(other =>
            other.Intensity / Intensity * Tilting.Growth(other.Law!, theta)
        );
        for (int entry = 0; entry < losses.Length; entry++)
        {
            var split = new SplitLoss(losses[entry], lossUnit);
            double lower =
                shares[entry] > 0
                    ? shares[entry] * Special.ExpMinusOne(theta * split.Lower * split.Unit)
                    : 0;
            double upper =
                shares[entry] * split.UpperShare > 0
                    ? shares[entry] * Special.ExpMinusOne(theta * (split.Lower + 1) * split.Unit)
                    : 0;
            sum += ((1 - split.UpperShare) * lower) + (split.UpperShare * upper);
        }

        return sum;
    }

    /// <summary>
    /// ln E[exp(theta loss)] for all its defaults, given that the shared time is 1.
    /// </summary>
    public double LogMoment(double theta) => factor.LogMoment(Intensity * Growth(theta));

    /// <summary>
    /// The number of defaults under a tilt, which raises the factor as well as the intensities.
    /// </summary>
    public DivisibleFrequency TiltedCount(double theta)
    {
        double growth = Growth(theta);
        return factor.Count(
            Intensity * (1 + growth) / (1 - (factor.Variance * Intensity * growth))
        );
    }

    /// <summary>A fixed loss as the engines see it.</summary>
    public SplitLoss Split(int entry) => new(Losses[entry], lossUnit);

    /// <summary>The probability that a default loses more than an amount.</summary>
    public double Survival(double amount) =>
        Expect(loss => loss > amount ? 1 : 0, law => law.Survival(amount));

    /// <summary>
    /// For a gamma factor, given that the shared time is 1. A Poisson sum's cumulants are the
    /// intensity times one loss's moments.
    /// </summary>
    public double[] CumulantsUpTo(int order)
    {
        double[] poisson =
        [
            0,
            .. Enumerable
                .Range(1, order)
                .Select(k =>
                    Intensity
                    * Expect(loss => Math.Pow(loss, k), law => new LossSize(law).Moment(k))
                ),
        ];
        return CumulantSeries.Compound(CumulantSeries.OfGamma(1, factor.Variance, order), poisson);
    }

    public AtomicClaim Atomic() =>
        new(
            FixedLosses()
                .Concat(
                    Events.SelectMany(other =>
                        other.Law!.AtomMasses.Select(atom =>
                            atom with
                            {
                                Mass = atom.Mass * other.Intensity / Intensity,
                            }
                        )
                    )
                )
        );

    private IEnumerable<Atom> FixedLosses() =>
        lossUnit is null
            ? Losses.Zip(Shares, (loss, share) => new Atom(loss, share))
            : Enumerable.Range(0, Losses.Length).SelectMany(Rounded);

    // Over one default's loss, which is fixed or has a law.
    private double Expect(Func<double, double> ofFixed, Func<Severity, double> ofLaw) =>
        Shares.Select((share, entry) => share * Split(entry).Expect(ofFixed)).Sum()
        + Events.Sum(other => other.Intensity / Intensity * ofLaw(other.Law!));

    private Cumulants FindCumulants()
    {
        CompensatedSum first = default,
            second = default,
            third = default;
        for (int entry = 0; entry < Losses.Length; entry++)
        {
            double loss = Losses[entry];
            var split = new SplitLoss(loss, lossUnit);
            double spread = split.UpperShare * (1 - split.UpperShare) * split.Unit * split.Unit;
            double skew = spread * split.Unit * (1 - (2 * split.UpperShare));
            first.Add(Shares[entry] * loss);
            second.Add(Shares[entry] * ((loss * loss) + spread));
            third.Add(Shares[entry] * ((loss * loss * loss) + (3 * loss * spread) + skew));
        }

        // The raw moments times the intensity are the cumulants of a Poisson sum, of which the
        // factor takes a random number.
        LayerMoments poisson = Events.Aggregate(
            new LayerMoments(first.Value, second.Value, third.Value).Times(Intensity),
            (sum, other) => sum + LayerMoments.Of(other.Law!.Cumulants).Times(other.Intensity)
        );
        return Cumulants.Compound(
            new Cumulants(1, factor.Variance, factor.Third),
            new Cumulants(poisson.First, poisson.Second, poisson.Third)
        );
    }
}

using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Engine.Reinsurance;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A unit whose loss is one payout of the sum of one payout of its claims. That is all that a grid
/// of one dimension can hold. Every cover rises with that loss, so each is a function of it.
/// </summary>
internal sealed record Line
{
    private Line(
        CollectiveUnit unit,
        Payout occurrence,
        Payout? annual,
        IReadOnlyList<Split> splits
    )
    {
        Frequency = unit.Frequency;
        Gross = unit.Severity;
        FrequencyContagion = unit.FrequencyContagion;
        SeverityContagion = unit.SeverityContagion;
        IsBlurred = SeverityContagion is not null;
        Occurrence = occurrence;
        Annual = annual;
        Splits = splits;
        Drifts = new ClaimDrifts(Gross.Paid(occurrence));
    }

    public Frequency Frequency { get; init; }

    public Contagion? FrequencyContagion { get; init; }

    public Contagion? SeverityContagion { get; init; }

    /// <summary>After the occurrence terms.</summary>
    public Severity Claim
    {
        get => Drifts.Claim;
        init => Drifts = new ClaimDrifts(value);
    }

    public ClaimDrifts Drifts { get; private init; }

    /// <summary>Null if the loss is the sum of the claims.</summary>
    public Payout? Annual { get; }

    /// <summary>Of each claim, or with annual terms of the year's loss.</summary>
    public IReadOnlyList<Split> Splits { get; }

    public IEnumerable<Contagion> Contagions =>
        ((Contagion?[])[SeverityContagion, FrequencyContagion]).OfType<Contagion>();

    /// <summary>Scaling every claim scales the loss.</summary>
    public bool IsProportional =>
        Annual is null
        && Gross is not PolicyClaim
        && Occurrence.IsProportional
        && Splits.All(split => split.Part.IsProportional);

    public bool CanLose =>
        Frequency.Cumulants.Mean > 0
        && Splits.Count > 0
        && (Claim.Largest > 0 || CanBeInflatedIntoCover);

    public bool IsDiscrete => !IsBlurred && Claim.IsDiscrete;

    /// <summary>
    /// Severity contagion blurs all atoms but those that the policies' and the occurrence terms
    /// make.
    /// </summary>
    public IEnumerable<double> ClaimAtoms => IsBlurred ? FlatLevels : Claim.Atoms;

    public Lumps Lumps
    {
        get
        {
            (double mean, double variance, _) = Claim.Cumulants;
            double count = Frequency.TypicalCount;
            double positive = Claim.Survival(0);
            double squares = variance + (mean * mean);
            bool isLumpy =
                IsDiscrete
                || (
                    SeverityContagion is null
                    && Lumps.IsNearlyConstant(mean, (squares * positive) - (mean * mean))
                );
            return isLumpy && double.IsFinite(squares)
                ? new Lumps(count * positive, count * mean, count * squares)
                : default;
        }
    }

    private Severity Gross { get; init; }

    private Payout Occurrence { get; }

    private bool IsBlurred { get; }

    // A multiplier has no upper end, so it can lift a bounded claim over any attachment.
    private bool CanBeInflatedIntoCover =>
        SeverityContagion is not null
        && Occurrence.Of(Gross.Inflated(Limits.MostAmount).Largest) > 0;

    private IEnumerable<double> FlatLevels =>
        Gross is PolicyClaim policies
            ? Occurrence.FlatLevels.Concat(policies.FlatLevels.Select(Occurrence.Tidily))
            : Occurrence.FlatLevels;

    /// <summary>Null if its covers put annual terms on different sums.</summary>
    public static Line? Of(CollectiveUnit unit)
    {
        Cover[] covers = [.. unit.Covers.Where(cover => !cover.PaysNothing)];
        if (covers.All(cover => cover.Annual.IsProportional))
        {
            Split[] parts =
            [
                .. covers.Select(cover => new Split(
                    cover.Unit,
                    cover.Occurrence.Times(cover.Annual.FinalSlope)
                )),
            ];
            return new Line(
                unit,
                Payout.Sum(parts.Select(part => part.Part)),
                null,
                AsParts(parts)
            );
        }

        // A share of each claim is a share of their sum, so covers that differ by their shares have
        // the same sum.
        Payout occurrence = covers[0].Occurrence;
        double[] ratios =
        [
            .. covers.Select(cover => cover.Occurrence.SteepestSlope / occurrence.SteepestSlope),
        ];
        if (
            covers
                .Where((cover, i) => !cover.Occurrence.IsSameAs(occurrence.Times(ratios[i])))
                .Any()
        )
        {
            return null;
        }

        Split[] yearly =
        [
            .. covers.Select((cover, i) => new Split(cover.Unit, cover.Annual.OfScaled(ratios[i]))),
        ];
        return new Line(
            unit,
            occurrence,
            Payout.Sum(yearly.Select(part => part.Part)),
            AsParts(yearly)
        );
    }

    /// <summary>The line once a multiplier is known.</summary>
    public Line Given(Contagion contagion, double value)
    {
        if (contagion == SeverityContagion)
        {
            Severity scaled = Gross.Inflated(value);
            return this with
            {
                Gross = scaled,
                Claim = scaled.Paid(Occurrence),
                SeverityContagion = null,
            };
        }

        return contagion == FrequencyContagion
            ? this with
            {
                Frequency = Frequency.Scaled(value)!,
                FrequencyContagion = null,
            }
            : this;
    }

    /// <summary>
    /// A quadrature gives the higher moments of a claim that has only atoms or none.
    /// </summary>
    public bool HasCumulantsUpTo(int order) =>
        Annual is null
        && !Contagions.Any()
        && (Claim.IsDiscrete || Claim.Atoms.Count == 0)
        && Frequency.CumulantsUpTo(order) is not null;

    public double[] CumulantsUpTo(int order)
    {
        var claim = new LossSize(Claim);
        return CumulantSeries.Compound(
            Frequency.CumulantsUpTo(order)!,
            CumulantSeries.FromMoments([.. Enumerable.Range(0, order + 1).Select(claim.Moment)])
        );
    }

    /// <summary>What a grid adds to the variance of the sum of its claims.</summary>
    public double VarianceAdded(double step)
    {
        double positive = Claim.Survival(0);
        return positive > 0
            ? Blur.VarianceAdded(
                Frequency.TypicalCount * positive,
                Claim.Integral(0, step) / positive,
                step
            )
            : 0;
    }

    /// <summary>The claim's atoms alone.</summary>
    public AtomicClaim Atomic() =>
        new(
            Claim.AtomMasses.Where(atom =>
                !IsBlurred || atom.Value == 0 || FlatLevels.Contains(atom.Value)
            )
        );

    /// <summary>
    /// Amounts whose multiples hold every atom of the loss. NaN stands for atoms that no grid could
    /// hold.
    /// </summary>
    public IEnumerable<double> AtomGenerators()
    {
        if (Annual is null)
        {
            return ClaimAtoms;
        }

        double spacing = Lattice.Spacing(ClaimAtoms);
        if (double.IsInfinity(spacing))
        {
            return Annual.FlatLevels;
        }

        if (!(Annual.LastKnot / spacing <= AnnualSum.MostExactPoints))
        {
            return [double.NaN];
        }

        IEnumerable<Stretch> rising = Annual.Stretches.Where(stretch => stretch.Slope > 0);
        return Annual.FlatLevels.Concat(
            rising.SelectMany(stretch =>
                (double[])
                    [
                        stretch.Slope * spacing,
                        Annual.Tidily(
                            Lattice.Multiple(
                                (long)Math.Ceiling(Lattice.Snap(stretch.From / spacing)),
                                spacing
                            )
                        ),
                    ]
            )
        );
    }

    private static Split[] AsParts(Split[] parts)
    {
        Payout whole = Payout.Sum(parts.Select(part => part.Part));
        Split[] byUnit =
        [
            .. parts.GroupBy(
                part => part.Unit,
                (unit, own) => new Split(unit, Payout.Sum(own.Select(part => part.Part)))
            ),
        ];
        return
        [
            .. byUnit.Select(part =>
                part with
                {
                    Part = byUnit.Length == 1 ? Payout.Whole : part.Part.PartOf(whole),
                }
            ),
        ];
    }
}

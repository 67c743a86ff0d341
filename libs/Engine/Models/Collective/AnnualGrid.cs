using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>The first grid of a year's sum.</summary>
/// <param name="Reach">The amount at which it may end.</param>
internal readonly record struct AnnualSpan(double Step, double Reach);

/// <summary>
/// Chooses the grid for the sum that a line's annual terms apply to, and says how much it blurs
/// that sum.
/// </summary>
internal sealed class AnnualGrid(Line line)
{
    // A sum has no mass worth counting this many standard deviations below its mean.
    private const double Deviations = 12;

    // An exponential tail, as of a negative binomial count, has none this many above it.
    private const double TailDeviations = 40;

    // With fewer claims a sum starts at 0, or too near it to gain anything.
    private const double FewClaims = 500;

    // The inner grid may have this many points for each one of the total's.
    private const double PointsPerOuterPoint = 4;

    // Of a year's claims, so few are larger than the bulk allows for.
    private const double ClaimsBeyondBulk = 0.01;

    private readonly Payout annual = line.Annual!;

    // Null if the claims' atoms lie on no lattice.
    private readonly double? spacing = Lattice.Spacing(line.ClaimAtoms)
        is > 0
            and < double.PositiveInfinity
            and var found
        ? found
        : null;

    private double? bodyVariance;

    /// <summary>An amount that holds most of the sum's mass.</summary>
    public double Bulk()
    {
        double count = line.Frequency.TypicalCount;
        double large = line.Claim.InverseSurvival(
            line.Claim.Survival(0) * ClaimsBeyondBulk / Math.Max(count, 1)
        );
        return large + (((2 * count) + 4) * line.Claim.Integral(0, large));
    }

    /// <summary>
    /// How much of the way up to an amount a grid must span. The sum of many claims is narrow and
    /// far from 0, and its grid starts where its mass does.
    /// </summary>
    /// <param name="step">0 for the sum as it is, with no blur.</param>
    public double Width(double reach, double step)
    {
        if (line.Frequency.TypicalCount < FewClaims)
        {
            return reach;
        }

        // No claim can pull the sum down, so its lower tail is no wider than that of the claims'
        // body.
        double spread = Deviations * Math.Sqrt(BodyVariance + line.VarianceAdded(step));
        double start = Centre - spread;
        return start > reach / 2 ? Math.Min(Math.Max(reach - start, spread), reach) : reach;
    }

    /// <summary>For the moments, which need the sum up to the last of the terms.</summary>
    public AnnualSpan For(Precision precision)
    {
        double end = annual.LastKnot;
        if (line.IsDiscrete && spacing is { } unit && end / unit <= precision.ExactPoints)
        {
            return new AnnualSpan(unit, end);
        }

        double reach = Math.Min(end, Bulk());
        if (annual.FinalSlope > 0 && Width(reach, 0) < reach)
        {
            // The moments of a thin open layer are lost in the difference between the whole sum's
            // and the blurred rest's.
            reach = Math.Max(reach, Centre + (Deviations * Math.Sqrt(BodyVariance)));
        }

        return new AnnualSpan(Aligned(Width(reach, 0) / precision.Points), reach);
    }

    /// <summary>For the total's grid, with which it is refined.</summary>
    public AnnualSpan For(Summation summation)
    {
        Grid grid = summation.Grid;
        double reach = annual.AmountPaying((grid.Points + 1) * grid.Step);
        reach = annual.FinalSlope > 0 ? reach : Math.Min(reach, annual.LastKnot);
        reach = Math.Max(reach, Math.Min(annual.LastKnot, NarrowEnd(reach)));
        double width = summation.Recurses ? reach : Width(reach, 0);
        double mostPoints = Math.Min(
            PointsPerOuterPoint * grid.Points,
            summation.Recurses ? CompoundRecursion.MostPoints : Limits.MostGridPoints
        );

        // Alignment may halve the step. A narrow sum takes all the points that it may, since each
        // of its many claims adds blur.
        double finest = 2 * width / mostPoints;
        double step = Aligned(
            width < reach ? finest : Math.Max(finest, grid.Step / annual.SteepestSlope)
        );
        step = summation.HoldsAtoms && step > spacing ? spacing.Value : step;
        return new AnnualSpan(
            step,
            HoldsClaims(step) ? Math.Max(reach, ExactReach(step, summation)) : reach
        );
    }

    public Blur BlurOn(Summation summation)
    {
        double step = For(summation).Step;
        return new Blur(
            HoldsClaims(step) ? 0 : line.VarianceAdded(step) / ChanceOfClaims,
            NarrowVariance() + ContagionVariance(),
            annual.SteepestSlope
        );
    }

    // A claim, cut off where less than one a year is larger. A heavy tail would hide how narrow the
    // rest of the sum is.
    private Cumulants BodyClaim => field == default ? field = CutClaim() : field;

    // With few claims, the years with none are a part of the sum's body.
    private double ChanceOfClaims =>
        line.Frequency.TypicalCount < FewClaims
            ? 1
            : -Special.ExpMinusOne(line.Frequency.LogGenerating(-1).Real);

    private double Centre => line.Frequency.TypicalCount * BodyClaim.Mean;

    private double BodyVariance =>
        bodyVariance ??= Cumulants.Compound(line.Frequency.Cumulants, BodyClaim).Variance;

    private bool HoldsClaims(double step) => line.IsDiscrete && step == spacing;

    // Beyond its reach the sum lies on coarser grids, which still give a part of the mean. They
    // would blur a narrow sum most.
    private double NarrowEnd(double reach) =>
        line.Frequency.TypicalCount < FewClaims
            ? 0
            : Math.Min(
                (Centre / ChanceOfClaims) + (Deviations * Math.Sqrt(NarrowVariance())),
                2 * reach
            );

    // A grid that holds the claims is never refined, and so neither are the coarser ones. It must
    // leave them no mass within the terms.
    private double ExactReach(double step, Summation summation)
    {
        double deviation = Cumulants
            .Compound(line.Frequency.Cumulants, line.Claim.Cumulants)
            .StandardDeviation;
        double affordable =
            step * (summation.Recurses ? CompoundRecursion.MostPoints : AnnualSum.MostExactPoints);
        return Math.Min(
            Math.Min(annual.LastKnot, affordable),
            Bulk() + (TailDeviations * deviation)
        );
    }

    // The years with no claim add to the sum's variance, but not to the width of the rest of its
    // law.
    private double NarrowVariance()
    {
        double some = ChanceOfClaims;
        double givenSome = (BodyVariance - ((1 - some) / some * Centre * Centre)) / some;
        return givenSome > 0 ? givenSome : BodyVariance;
    }

    private Cumulants CutClaim()
    {
        double chance = Math.Min(line.Claim.Survival(0) / 2, 1 / line.Frequency.TypicalCount);
        return line.Claim.MomentsBetween(0, line.Claim.InverseSurvival(chance)).Cumulants;
    }

    private double ContagionVariance() =>
        line.Contagions.Sum(contagion => contagion.Law.Cumulants.Variance) * Centre * Centre;

    // The greatest power of two times the spacing of the atoms that is no longer. Nothing lies
    // between the points of a discrete sum.
    private double Aligned(double step)
    {
        if (spacing is not { } unit)
        {
            return step;
        }

        double aligned = Math.ScaleB(unit, Math.ILogB(step * (1 + Special.Dust) / unit));
        return line.IsDiscrete ? Math.Max(aligned, unit) : aligned;
    }
}

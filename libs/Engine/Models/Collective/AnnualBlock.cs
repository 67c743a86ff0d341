using ShockPlatform.Engine.Analytic;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>A line with annual terms. The sum of its claims gets a grid of its own, and what is paid of it is one claim.</summary>
internal sealed class AnnualBlock(Line line) : Block
{
    private readonly Payout annual = line.Annual!;

    private double Spacing => Lattice.Spacing(line.ClaimAtoms) is > 0 and < double.PositiveInfinity and var spacing ? spacing : double.NaN;

    private bool IsIdle => !(line.Frequency.Cumulants.Mean > 0 && line.Claim.Survival(0) > 0);

    public override Summary Summarise(Precision precision)
    {
        if (IsIdle)
        {
            return new Summary(default, line.Splits.ToDictionary(split => split.Unit, _ => 0.0), 1, 1);
        }

        double end = annual.LastKnot;
        double reach = Math.Min(end, Bulk());
        double step = Aligned(reach / precision.Points);
        if (line.IsDiscrete && end / Spacing <= precision.ExactPoints)
        {
            step = Spacing;
            reach = end;
        }

        var sum = new AnnualSum(line, step, reach, end, findsAtoms: false, new Summation(Grid.Inner(step, 1, isExact: false), recurses: false, Workers.One));
        Severity paid = sum.Paid(annual);
        double claimAtoms = Math.Exp(line.Frequency.LogGenerating(line.Atomic().Mass - 1).Real);
        return new Summary(
            paid.Cumulants,
            line.Splits.ToDictionary(split => split.Unit, split => Math.Max(split.Part.MeanOf(paid), 0)),
            1 - paid.Survival(0),
            Math.Min(claimAtoms + paid.AtomMasses.Sum(atom => atom.Mass), 1))
        {
            Error = paid.Cumulants.Mean > 0 ? Math.Min(sum.Error * annual.Of(Math.Min(end, 16 * Bulk())) / paid.Cumulants.Mean, 1) : 0,
            ZeroError = sum.Error,
        };
    }

    public override BlockLaw On(Summation summation)
    {
        Grid grid = summation.Grid;
        if (IsIdle)
        {
            return new ClaimsLaw(new Compound(new Poisson(0), Discrete.Constant(0)), [], grid, 0);
        }

        // Terms far from 0 would take a long grid at the step that the total asks for. A coarser one is still refined with it.
        double reach = Math.Min(annual.AmountPaying((grid.Points + 1) * grid.Step), annual.FinalSlope > 0 ? double.PositiveInfinity : annual.LastKnot);
        double mostPoints = Math.Min(4.0 * grid.Points, summation.Recurses ? CompoundRecursion.MostPoints : Limits.MostGridPoints);
        double step = Aligned(Math.Max(grid.Step / annual.SteepestSlope, 2 * reach / mostPoints));
        step = summation.HoldsAtoms && step > Spacing ? Spacing : step;
        var sum = new AnnualSum(line, step, reach, annual.LastKnot, summation.AtomsOnly, summation);
        Severity paid = sum.Paid(annual);
        var claimant = new Claimant(1, 1, paid, summation.AtomsOnly ? new AtomicClaim(paid.AtomMasses) : paid, line.Splits);
        return new ClaimsLaw(new Compound(FinishedLaw.Once, claimant.Placed), [claimant], grid, sum.Error + (4 * Special.Epsilon * reach / step));
    }

    // The greatest power of two times the spacing of the atoms that is no longer. Nothing lies between the points of a discrete sum.
    private double Aligned(double step)
    {
        double aligned = double.IsNaN(Spacing) ? step : Math.ScaleB(Spacing, Math.ILogB(step * (1 + 1e-12) / Spacing));
        return line.IsDiscrete && aligned < Spacing ? Spacing : aligned;
    }

    // An amount that holds most of the sum's mass.
    private double Bulk()
    {
        double count = line.Frequency.TypicalCount;
        double large = line.Claim.InverseSurvival(line.Claim.Survival(0) * 0.01 / Math.Max(count, 1));
        return large + (((2 * count) + 4) * line.Claim.Integral(0, large));
    }
}

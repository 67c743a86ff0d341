using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Methods.Analytic;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Collective;

/// <summary>
/// A line with annual terms. The sum of its claims gets a grid of its own, and what is paid of it
/// is one claim.
/// </summary>
internal sealed class AnnualBlock(Line line) : Block
{
    // The rounding of the sum's law counts up to so many times its bulk.
    private const int BulksWithMass = 16;

    private const double LogNegligible = -40;

    // The bound counts the claims above this share of their mean. Its rates are per such a claim.
    private const double CountedShare = 0.75;
    private static readonly double[] ChernoffRates = [0.25, 1, 4];

    private readonly Payout annual = line.Annual!;
    private readonly AnnualGrid grids = new(line);

    private bool IsIdle => !(line.Frequency.Cumulants.Mean > 0 && line.Claim.Survival(0) > 0);

    public override Summary Summarise(Precision precision)
    {
        if (IsIdle)
        {
            return Certain(0);
        }

        if (IsSurelyExhausted())
        {
            return Certain(annual.Of(annual.LastKnot));
        }

        precision.Workers.Cancellation.ThrowIfCancellationRequested();
        double end = annual.LastKnot;
        AnnualSpan span = grids.For(precision);
        var sum = new AnnualSum(
            line,
            grids,
            span,
            new Summation(
                Grid.Inner(span.Step, 1, isExact: false),
                recurses: false,
                precision.Workers,
                precision.Transforms
            )
        );
        Severity paid = sum.Paid(annual);
        double claimAtoms = Math.Exp(line.Frequency.LogGenerating(line.Atomic().Mass - 1).Real);
        return new Summary(
            paid.Cumulants,
            line.Splits.ToDictionary(
                split => split.Unit,
                split => Math.Max(split.Part.MeanOf(paid), 0)
            ),
            1 - paid.Survival(0),
            Math.Min(claimAtoms + paid.AtomMasses.Sum(atom => atom.Mass), 1)
        )
        {
            Error =
                paid.Cumulants.Mean > 0
                    ? Math.Min(
                        sum.Error
                            * annual.Of(Math.Min(end, BulksWithMass * grids.Bulk()))
                            / paid.Cumulants.Mean,
                        1
                    )
                    : 0,
            ZeroError = sum.Error,
        };
    }

    public override BlockLaw On(Summation summation) => Paid(summation);

    public override Spectrum SpectrumOn(Summation summation, double leeway) =>
        Paid(summation).Transformed(summation);

    private Summary Certain(double paid) =>
        new(
            new Cumulants(paid, 0, 0),
            line.Splits.ToDictionary(split => split.Unit, split => split.Part.Of(paid)),
            Zero: paid == 0 ? 1 : 0,
            AtomMass: 1
        );

    // As at a contagion's high nodes, whose grids are the dearest. By Chernoff's bound, with each
    // claim taken as one size if it exceeds that, and else as 0.
    private bool IsSurelyExhausted()
    {
        if (annual.FinalSlope > 0)
        {
            return false;
        }

        double size = CountedShare * line.Claim.Integral(0, double.PositiveInfinity);
        double chance = double.IsFinite(size) ? line.Claim.Survival(size) : 0;
        return chance > 0
            && ChernoffRates.Any(rate =>
                (rate * annual.LastKnot / size)
                    + line.Frequency.LogGenerating(chance * Special.ExpMinusOne(-rate)).Real
                < LogNegligible
            );
    }

    private ClaimsLaw Paid(Summation summation)
    {
        Grid grid = summation.Grid;
        if (IsIdle)
        {
            return new ClaimsLaw(new Compound(new Poisson(0), Discrete.Constant(0)), [], grid, 0);
        }

        AnnualSpan span = grids.For(summation);
        var sum = new AnnualSum(line, grids, span, summation);
        Severity paid = sum.Paid(annual);
        var claimant = new Claimant(
            1,
            1,
            paid,
            summation.AtomsOnly ? new AtomicClaim(paid.AtomMasses) : paid,
            line.Splits
        );
        return new ClaimsLaw(
            new Compound(FinishedLaw.Once, claimant.Placed),
            [claimant],
            grid,
            sum.Error + (4 * Special.Epsilon * span.Reach / span.Step)
        );
    }
}

using ShockPlatform.Engine.Distributions;
using ShockPlatform.Engine.Models.CommonShock;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CoupledCounts;

/// <summary>
/// For one unit and one amount, the probability that so many of its claims add up to just that
/// amount.
/// </summary>
internal sealed class ClaimsToTotal
{
    private const double MostWork = 2e9;
    private const double MostSteps = 1e7;

    private readonly LossSize size;
    private readonly double total;
    private readonly double spacing;

    public ClaimsToTotal(LossSize size, double total)
    {
        this.size = size;
        this.total = total;
        spacing = Lattice.Spacing(size.Atoms);
    }

    private double Steps => total == 0 ? 0 : Lattice.Snap(total / spacing);

    private bool IsPossible =>
        total == 0 || spacing == 0 || (double.IsFinite(spacing) && double.IsInteger(Steps));

    public bool IsFeasible(long mostClaims) =>
        size.IsConstant
        || !IsPossible
        || (Steps < MostSteps && (Steps + 1) * (size.Law.Atoms.Count + 1) * mostClaims <= MostWork);

    /// <summary>For each number of claims from the first on.</summary>
    public double[] Probabilities(long first, int length, CancellationToken cancellation)
    {
        if (size.IsConstant || !IsPossible)
        {
            return
            [
                .. Enumerable
                    .Range(0, length)
                    .Select(i => IsPossible && (size.Mean == 0 || first + i == Steps) ? 1.0 : 0),
            ];
        }

        var sums = new DirectSums(
            double.IsNormal(spacing) ? spacing : 1,
            (int)Steps + 1,
            cancellation
        );
        ClaimMasses claim = sums.OfPool(new AtomsOf(size, total == 0), 1, 1);
        ClaimMasses sum = DirectSums.Nothing;
        var probabilities = new double[length];
        for (long count = 0; count < first + length; count++, sum = sums.Add(sum, claim))
        {
            probabilities[Math.Max(count - first, 0)] = sum.Values.ElementAtOrDefault((int)Steps);
        }

        return probabilities;
    }
}

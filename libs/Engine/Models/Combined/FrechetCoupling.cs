using ShockPlatform.Engine.Copulas;
using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Combined;

/// <summary>
/// A mixture of independence and the two Frechet bounds. Under a bound, two points go together as
/// far as their slices overlap, with the second law's turned round for the lower bound.
/// </summary>
internal sealed class FrechetCoupling(FrechetMixture copula) : ICoupling
{
    private double IndependentWeight =>
        copula
            .Parts.Where(part => part.Copula == FrechetMixture.Independent)
            .Sum(part => part.Weight);

    public double Excess(Chance u, Chance v) => copula.Excess(u, v);

    public double[] Sum(Slices first, Slices second, Workers workers)
    {
        double weight = IndependentWeight;
        double[] sums = Array.ConvertAll(Convolution.Leading(first.Masses, second.Masses), mass =>
            weight * mass
        );
        foreach (Cell cell in OnBounds(first, second))
        {
            sums[cell.First + cell.Second] += cell.Mass;
        }

        return sums;
    }

    public double[] Weighted(Slices own, Slices other, double[] function, Workers workers)
    {
        double weight = IndependentWeight;
        double[] sums = Array.ConvertAll(
            SmoothCoupling.WeightedApart(own.Masses, other.Masses, function),
            sum => weight * sum
        );
        foreach (Cell cell in OnBounds(own, other))
        {
            sums[cell.First] += cell.Mass * function[cell.First + cell.Second];
        }

        return sums;
    }

    public LatticeLaw WithError(LatticeLaw sum, Grid grid) =>
        sum.WithErrors(0, Special.FewRoundings * Math.Sqrt(grid.Points));

    private static IEnumerable<Cell> Overlaps(Slices first, Slices second, bool isTurned)
    {
        for (int i = 0, passed = 0; i < first.Count && passed < second.Count; )
        {
            int j = isTurned ? second.Count - 1 - passed : passed;
            double from = isTurned ? second.To(j).Above : second.From(j).Below;
            double to = isTurned ? second.From(j).Above : second.To(j).Below;
            double mass = Math.Min(first.To(i).Below, to) - Math.Max(first.From(i).Below, from);
            if (mass > 0 && i + j < first.Count)
            {
                yield return new Cell(i, j, mass);
            }

            if (first.To(i).Below <= to)
            {
                i++;
            }
            else
            {
                passed++;
            }
        }
    }

    private IEnumerable<Cell> OnBounds(Slices first, Slices second) =>
        copula
            .Parts.Where(part => part.Copula != FrechetMixture.Independent)
            .SelectMany(part =>
                Overlaps(first, second, isTurned: part.Copula == FrechetMixture.Countermonotonic)
                    .Select(cell => cell with { Mass = part.Weight * cell.Mass })
            );

    private readonly record struct Cell(int First, int Second, double Mass);
}

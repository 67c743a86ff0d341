using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Analytic;

/// <summary>An engine unit's part of a loss, as a function of that loss.</summary>
internal sealed record Split(int Unit, Payout Part);

/// <summary>A term of one unit's integrals at one cut.</summary>
internal readonly record struct UnitIntegral(
    int Unit,
    int Cut,
    double AtQuantile,
    double Mean,
    double InBody
)
{
    public double InTail => Mean - InBody;

    public UnitIntegral Plus(UnitIntegral term, double weight) =>
        new(
            term.Unit,
            term.Cut,
            AtQuantile + (weight * term.AtQuantile),
            Mean + (weight * term.Mean),
            InBody + (weight * term.InBody)
        );
}

/// <summary>Claims of one law that engine units share.</summary>
/// <param name="Count">Their expected number.</param>
/// <param name="PalmScale">The same, or its finite stand-in.</param>
/// <param name="Placed">What goes on the grid: the claim, or its atoms.</param>
internal sealed record Claimant(
    double Count,
    double PalmScale,
    Severity Claim,
    IDiscretisable Placed,
    IReadOnlyList<Split> Splits
)
{
    /// <summary>Of an undivided claim, where it is known already.</summary>
    public double? ClaimMean { get; init; }

    public double Mean => Splits.Sum(MeanOf);

    public double MeanOf(Split split) =>
        Count > 0 && (ClaimMean ?? split.Part.MeanOf(Claim)) is > 0 and var mean ? Count * mean : 0;

    // E[X_j g(S)] = E[N] E[Y_j g(Y + S')], for one claim Y, unit j's part Y_j of it, and the total
    // S' of all the others.
    public List<UnitIntegral> Integrate(
        Grid grid,
        double[] survival,
        LatticeLaw others,
        IReadOnlyList<TailCut> cuts
    )
    {
        var integrals = new List<UnitIntegral>();
        foreach (Split split in Splits)
        {
            double[] weights = Weights(split.Part, grid.Step, survival);
            double mean = MeanOf(split);
            foreach ((int c, TailCut cut) in cuts.Index())
            {
                double atQuantile = 0;
                CompensatedSum inBody = default;
                for (int size = 1; size < weights.Length; size++)
                {
                    atQuantile += weights[size] * cut.Near(others, size);
                    inBody.Add(weights[size] * cut.Body(others, size));
                }

                integrals.Add(
                    new UnitIntegral(
                        split.Unit,
                        c,
                        PalmScale * atQuantile,
                        mean,
                        PalmScale * inBody.Value
                    )
                );
            }
        }

        return integrals;
    }

    /// <summary>
    /// E[Y_j; Y = k step]. A cell with a knot is shared as its mean is, which keeps each part's
    /// mean on the grid.
    /// </summary>
    public double[] Weights(Payout part, double step, double[] survival)
    {
        var weights = new double[survival.Length];
        double[] knotCells =
        [
            .. part.Stretches.Skip(1).Select(stretch => Math.Floor(stretch.From / step)),
        ];
        double steps = 0;
        for (int k = 1; k < weights.Length; k++)
        {
            double from = (k - 1) * step;
            bool hasKnot = Array.IndexOf(knotCells, k - 1.0) >= 0 && survival[k - 1] > 0;
            steps +=
                hasKnot && Claim.Integral(from, k * step) is > 0 and var cell
                    ? part.MeanBetween(Claim, from, k * step) / cell
                    : part.SlopeFrom(from + (step / 2));
            weights[k] =
                (Placed is AtomicClaim ? part.Of(k * step) : steps * step)
                * (survival[k - 1] - survival[k]);
        }

        return weights;
    }
}

using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Methods.Simulation;

/// <summary>
/// Holds a sample's moments against the model's, which show what a sample cannot: losses too rare
/// for it.
/// </summary>
internal sealed class MomentCheck(ExactMoments exact, Moments sample)
{
    // A normal estimate strays further once in 16,000 times.
    private const double StandardErrors = 4;

    // A deviation below this share of the exact one means that the tail is missed, and not only the
    // moment.
    private const double MissedShare = 0.8;

    /// <summary>The sample's, with errors that cover the exact ones.</summary>
    public Moments Moments =>
        sample with
        {
            StandardDeviation = Covering(
                sample.StandardDeviation,
                exact.StandardDeviation,
                order: 2
            ),
            Skewness = Covering(sample.Skewness, exact.Skewness, order: 3),
        };

    public IEnumerable<Warning> Warnings()
    {
        Estimate deviation = sample.StandardDeviation;
        bool isKnown = exact.Variance is not null;
        double least = Math.Sqrt(exact.LeastVariance);
        if (exact.HasInfiniteMean)
        {
            yield break;
        }

        if (exact.HasInfiniteVariance)
        {
            yield return new(
                WarningCode.UnreliableError,
                "With an infinite variance, the simulated mean and expected shortfall "
                    + "tend to be too low, by more than their standard errors suggest. "
                    + "The analytic method does not have this weakness."
            );
        }
        else if (deviation.Value < (MissedShare * least) - (StandardErrors * deviation.Error))
        {
            yield return new(
                WarningCode.UnreliableError,
                $"The trials show a standard deviation of {deviation.Value:G4}, but the "
                    + $"exact one is {(isKnown ? "" : "at least ")}{least:G4}. "
                    + "They miss rare large losses, so expected shortfall may be too low by "
                    + "more than its standard error. Use more trials or the analytic method."
            );
        }
        else if (!HasStandardError(order: 2))
        {
            string error = isKnown
                ? $"The exact one is {least:G6}, and lies within two stated errors."
                : "Its stated error is likely to be too small.";
            yield return new(
                WarningCode.UnreliableError,
                "The total has an infinite fourth moment, so the simulated standard "
                    + "deviation has no standard error, and tends to be too low. "
                    + $"{error} The standard errors of expected shortfall are rough too."
            );
        }
    }

    // The variance of a sample moment takes the moment of twice its order.
    private bool HasStandardError(int order) => exact.TailIndex > 2 * order;

    private Estimate Covering(Estimate simulated, double? known, int order)
    {
        if (known is not { } truth)
        {
            return HasStandardError(order) || order == 2
                ? simulated
                : simulated.WithErrorAtLeast(double.PositiveInfinity);
        }

        // Half the distance puts the truth at two errors, as far out as a usual interval reaches.
        double distance = Math.Abs(simulated.Value - truth);
        bool isDoubtful = !HasStandardError(order) || distance > StandardErrors * simulated.Error;
        return isDoubtful ? simulated.WithErrorAtLeast(distance / 2) : simulated;
    }
}

using ShockPlatform.Engine.Models;

namespace ShockPlatform.Engine.Simulation;

/// <summary>Holds a sample's moments against the model's, which show what a sample cannot: losses too rare for it.</summary>
internal sealed class MomentCheck(ILossModel model, Moments sample)
{
    // A normal estimate strays further once in 16,000 times.
    private const double StandardErrors = 4;

    // A deviation below this share of the exact one means that the tail is missed, and not only the moment.
    private const double MissedShare = 0.8;

    private readonly Cumulants exact = model.Cumulants;

    /// <summary>The sample's, with errors that cover the exact ones.</summary>
    public Moments Moments => sample with
    {
        StandardDeviation = Covering(sample.StandardDeviation, exact.StandardDeviation, order: 2),
        Skewness = Covering(sample.Skewness, exact.Skewness, order: 3),
    };

    public IEnumerable<string> Warnings()
    {
        Estimate deviation = sample.StandardDeviation;
        bool isKnown = !double.IsNaN(exact.Variance);
        double least = Math.Sqrt(isKnown ? exact.Variance : model.LeastVariance);
        if (double.IsInfinity(exact.Mean))
        {
            yield break;
        }

        if (double.IsInfinity(exact.Variance))
        {
            yield return "With an infinite variance, the simulated mean and expected shortfall tend to be too low, by more than their "
                + "standard errors suggest. The analytic method does not have this weakness.";
        }
        else if (deviation.Value < (MissedShare * least) - (StandardErrors * deviation.Error))
        {
            yield return $"The trials show a standard deviation of {deviation.Value:G4}, but the exact one is {(isKnown ? "" : "at least ")}{least:G4}. "
                + "They miss rare large losses, so expected shortfall may be too low by more than its standard error. Use more trials or the analytic method.";
        }
        else if (!HasStandardError(order: 2))
        {
            string error = isKnown ? $"The exact one is {least:G6}, and lies within two stated errors." : "Its stated error is likely to be too small.";
            yield return "The total has an infinite fourth moment, so the simulated standard deviation has no standard error, and tends to be too low. "
                + $"{error} The standard errors of expected shortfall are rough too.";
        }
    }

    // The variance of a sample moment takes the moment of twice its order.
    private bool HasStandardError(int order) => model.TailIndex > 2 * order;

    private Estimate Covering(Estimate simulated, double truth, int order)
    {
        if (double.IsNaN(truth))
        {
            return HasStandardError(order) || order == 2 ? simulated : simulated.WithErrorAtLeast(double.PositiveInfinity);
        }

        // Half the distance puts the truth at two errors, as far out as a usual interval reaches.
        double distance = Math.Abs(simulated.Value - truth);
        bool isDoubtful = !HasStandardError(order) || distance > StandardErrors * simulated.Error;
        return isDoubtful ? simulated.WithErrorAtLeast(distance / 2) : simulated;
    }
}

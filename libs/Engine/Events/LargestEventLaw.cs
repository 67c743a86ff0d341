using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Events;

/// <summary>
/// The law of the largest event, for a model that knows the probability of some event above any
/// loss.
/// </summary>
/// <param name="absoluteError">Of that probability, where it is one less another.</param>
internal sealed class LargestEventLaw(Func<double, double> chanceAbove, double absoluteError = 0)
    : ILargestEvent
{
    // Of that probability, which may come from a quadrature.
    private const double RelativeError = 1e-9;
    private const double MostLoss = 1e300;

    public Estimate Loss(double returnPeriod, double tolerance, Workers workers)
    {
        double loss = Least(1 + LevelFigures.Slack);
        double doubt = RelativeError + (absoluteError * returnPeriod);
        return new Estimate(
            loss,
            Least(1 - doubt) - Least(1 + doubt) + Estimate.FromFormula(loss).Error
        );

        double Least(double factor) =>
            Roots.Least(amount => IsRare(amount, factor / returnPeriod), MostLoss);

        bool IsRare(double amount, double chance)
        {
            workers.Cancellation.ThrowIfCancellationRequested();
            return chanceAbove(amount) <= chance;
        }
    }
}

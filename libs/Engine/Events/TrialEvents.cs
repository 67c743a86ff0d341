using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Events;

/// <summary>
/// One trial's events, and what can be read from them. Times are shares of the horizon.
/// </summary>
internal sealed class TrialEvents(List<EventLoss> losses)
{
    // A sum of claims carries the dust of its additions.
    private const double Dust = 1e-12;

    public double Total()
    {
        double total = 0;
        foreach (EventLoss loss in losses)
        {
            total += loss.Loss;
        }

        return total;
    }

    public double LargestEvent()
    {
        double largest = 0;
        double current = 0;
        for (int i = 0; i < losses.Count; i++)
        {
            bool continues = i > 0 && losses[i - 1].Event == losses[i].Event;
            current = losses[i].Loss + (continues ? current : 0);
            largest = Math.Max(largest, current);
        }

        return largest;
    }

    /// <summary>The number of losses of some units in the times (from, to].</summary>
    public int Count(Func<int, bool> isChosen, double from, double to) =>
        losses.Count(loss => isChosen(loss.Unit) && loss.Time > from && loss.Time <= to);

    /// <summary>The number of events that hit exactly this set of groups.</summary>
    public int CountHitting(IReadOnlySet<int> groups, Func<int, int> groupOfUnit) =>
        losses.GroupBy(loss => loss.Event, loss => groupOfUnit(loss.Unit)).Count(groups.SetEquals);

    /// <summary>
    /// Whether the claims of some units ever exceed the capital and the premiums so far.
    /// </summary>
    /// <param name="premium">Of the whole horizon, over which it is paid evenly.</param>
    public bool Ruins(Func<int, bool> isChosen, double capital, double premium)
    {
        IEnumerable<EventLoss> claims = losses.Where(loss => isChosen(loss.Unit));
        if (claims.Sum(claim => claim.Loss) <= capital)
        {
            return false;
        }

        double paid = 0;
        foreach (EventLoss claim in claims.OrderBy(claim => claim.Time))
        {
            paid += claim.Loss;
            if (paid > (capital + (premium * claim.Time)) * (1 + Dust))
            {
                return true;
            }
        }

        return false;
    }
}

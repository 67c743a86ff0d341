namespace ShockPlatform.Engine.Distributions;

/// <summary>Integrates a law's survival function between two amounts.</summary>
internal delegate double SurvivalIntegral(double from, double to);

/// <summary>
/// <see cref="ContinuousSeverity.Integral"/> over one stretch after another. Each starts where the
/// last one ended, so its closed form is known there. It is one thread's working space.
/// </summary>
internal struct RunningIntegral(ContinuousSeverity law)
{
    private readonly double mean = law.Cumulants.Mean;
    private double end = double.NaN;
    private double atEnd;
    private bool isInTail;

    public double Over(double from, double to)
    {
        if (double.IsInfinity(to))
        {
            return from == 0 || double.IsInfinity(mean) ? mean : law.StopLoss(from);
        }

        // The two closed forms add up to the mean. Differences of the smaller one keep their digits
        // far into the tail.
        if (from != end || (!isInTail && atEnd > mean / 2))
        {
            double above = double.IsFinite(mean) ? law.StopLoss(from) : mean;
            isInTail = above < mean / 2;
            atEnd = isInTail ? above : law.LimitedMean(from);
        }

        double atStart = atEnd;
        end = to;
        atEnd = isInTail ? law.StopLoss(to) : law.LimitedMean(to);
        return Math.Max(isInTail ? atStart - atEnd : atEnd - atStart, 0);
    }
}

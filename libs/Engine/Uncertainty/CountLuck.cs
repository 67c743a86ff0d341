using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Uncertainty;

/// <summary>The random number behind one count. The count rises with its mean.</summary>
internal readonly struct CountLuck(double uniform)
{
    // From this mean on, the Cornish-Fisher expansion stands in for the sum of the probabilities.
    private const double LargeMean = 30;
    private const int MostSummed = 150;

    private readonly double score = MathNet.Numerics.Distributions.Normal.InvCDF(0, 1, uniform);

    public double Poisson(double mean)
    {
        if (mean >= LargeMean)
        {
            return Expanded(mean, 0);
        }

        double mass = Math.Exp(-mean);
        int count = 0;
        for (double atMost = mass; atMost < uniform && count < MostSummed; atMost += mass)
        {
            mass *= mean / ++count;
        }

        return count;
    }

    public double Binomial(double trials, double probability)
    {
        if (probability >= 1)
        {
            return trials;
        }

        if (trials * probability >= LargeMean)
        {
            return Math.Min(Expanded(trials * probability, probability), trials);
        }

        double odds = probability / (1 - probability);
        double mass = Math.Exp(trials * Special.LogOnePlus(-probability));
        int count = 0;
        for (
            double atMost = mass;
            atMost < uniform && count < Math.Min(trials, MostSummed);
            atMost += mass
        )
        {
            mass *= odds * (trials - count) / ++count;
        }

        return count;
    }

    private double Expanded(double mean, double probability)
    {
        double skew = (1 - (2 * probability)) * ((score * score) - 1) / 6;
        return Math.Max(Math.Round(mean + (score * Math.Sqrt(mean * (1 - probability))) + skew), 0);
    }
}

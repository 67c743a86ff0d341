using ShockPlatform.Engine.Core;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.Reinsured;

/// <summary>The sums of a yearly amount's first four powers.</summary>
internal sealed class PowerSums
{
    private CompensatedSum first;
    private double second;
    private double third;
    private double fourth;

    public void Add(double amount)
    {
        double square = amount * amount;
        first.Add(amount);
        second += square;
        third += square * amount;
        fourth += square * square;
    }

    public void Add(PowerSums other)
    {
        first.Add(other.first.Value);
        second += other.second;
        third += other.third;
        fourth += other.fourth;
    }

    /// <param name="years">Those with the amount 0 need not have been added.</param>
    public Estimate Mean(long years) =>
        new(first.Value / years, Math.Sqrt(Variance(years) / years));

    public double Variance(long years) =>
        Math.Max((second / years) - Math.Pow(first.Value / years, 2), 0);

    public Estimate StandardDeviation(long years)
    {
        double mean = first.Value / years;
        double variance = Variance(years);
        double central =
            ((fourth - (4 * mean * third) + (6 * mean * mean * second)) / years)
            - (3 * Math.Pow(mean, 4));
        double error =
            variance > 0
                ? Math.Sqrt(Math.Max(central - (variance * variance), 0) / (4 * variance * years))
                : 0;
        return new Estimate(Math.Sqrt(variance), error);
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using Family = ShockPlatform.Contracts.V1.Frequency.FamilyOneofCase;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;
using Message = ShockPlatform.Contracts.V1.Frequency;

namespace ShockPlatform.Pipeline.Laws;

/// <summary>Counts whose mean follows from the claims' sizes.</summary>
internal static class DerivedCounts
{
    // It stands in until the count is rescaled.
    private const double AnyProbability = 0.5;

    /// <summary>The count that a message gives all of but the mean.</summary>
    /// <param name="yearlyMean">NaN after a fault.</param>
    /// <param name="cause">The key that sets the mean.</param>
    public static Frequency WithMean(
        Message open,
        double yearlyMean,
        Field at,
        Field cause,
        double horizon
    )
    {
        if (open.HasZeroProbability || Completed(open) is not { } complete)
        {
            at.Report(
                $"must leave its mean to {cause.Path}. Give one of poisson: {{}}, "
                    + $"negativeBinomial: {{size}}, binomial: {{trials}}, and delaporte or "
                    + $"sichel: {{mixingCv, shift}}, with no other key."
            );
            return FrequencyResolver.Faulty;
        }

        Frequency law = FrequencyResolver.Resolve(complete, at, horizon);
        return Rescaled(law, yearlyMean * horizon, cause);
    }

    /// <summary>The count of all claims, from that of a share of them picked at random.</summary>
    /// <param name="share">NaN after a fault.</param>
    public static Frequency OfAll(Frequency some, double share, Field cause)
    {
        if (some is not (DivisibleFrequency or Binomial))
        {
            cause.Report(
                "needs a Poisson, mixed Poisson or binomial count with no zeroProbability, since "
                    + "no other tells the number of smaller claims. To model the large claims "
                    + "alone, leave it out and use the severity truncated: {above, severity}."
            );
            return FrequencyResolver.Faulty;
        }

        return some.IsHeavy && share > 0
            ? some.Scaled(1 / share)!
            : Rescaled(some, some.Cumulants.Mean / share, cause);
    }

    private static Frequency Rescaled(Frequency law, double mean, Field cause)
    {
        double own = law.Cumulants.Mean;
        if (double.IsNaN(mean + own))
        {
            return FrequencyResolver.Faulty;
        }

        double most = law is Binomial binomial ? binomial.Trials : Limits.MostExpectedCount;
        if (mean > most)
        {
            cause.Report(
                $"needs {mean:G4} claims of all sizes within the horizon, and the count allows "
                    + $"{most:N0}. Check that it is in the severity's unit of money, or use the "
                    + $"severity truncated: {{above, severity}} for the large claims alone."
            );
            return FrequencyResolver.Faulty;
        }

        return mean == 0 ? new Poisson(0) : law.Scaled(mean / own)!;
    }

    // With some mean filled in. Null if the message has its own, or the family has none to set.
    private static Message? Completed(Message open) =>
        open switch
        {
            { FamilyCase: Family.None } or { Poisson.HasMean: false } => new()
            {
                Poisson = new() { Mean = 1 },
            },
            {
                NegativeBinomial:
                { HasSize: true, HasMean: false, HasVariance: false, HasProbability: false } law
            } => new() { NegativeBinomial = new(law) { Probability = AnyProbability } },
            { Binomial: { HasProbability: false } law } => new()
            {
                Binomial = new(law) { Probability = AnyProbability },
            },
            { Delaporte: { } law } when IsOpen(law) => new() { Delaporte = new(law) { Mean = 1 } },
            { Sichel: { } law } when IsOpen(law) => new() { Sichel = new(law) { Mean = 1 } },
            _ => null,
        };

    private static bool IsOpen(MixedPoissonFrequency law) => !law.HasMean && !law.HasVariance;
}

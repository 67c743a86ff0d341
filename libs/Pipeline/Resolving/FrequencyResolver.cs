using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;
using Family = ShockPlatform.Contracts.V1.Frequency.FamilyOneofCase;
using Frequency = ShockPlatform.Engine.Distributions.Frequency;

namespace ShockPlatform.Pipeline.Resolving;

/// <summary>After a fault the law returned holds NaN, and must not be used.</summary>
internal static class FrequencyResolver
{
    private static readonly Bounds PositiveCount = new(1e-30, Limits.MostExpectedCount, "a positive number");
    private static readonly Bounds Variance = new(1e-30, 1e20, "a positive number");

    public static Frequency Resolve(Contracts.V1.Frequency? frequency, Field at, double horizon)
    {
        if (frequency is null or { FamilyCase: Family.None })
        {
            at.Report("is missing. Give poisson, negativeBinomial or binomial, as in poisson: {mean: 3}.");
            return new Poisson(double.NaN);
        }

        at["zeroProbability"].RefuseUnavailable(frequency.HasZeroProbability);
        switch (frequency.FamilyCase)
        {
            case Family.Poisson:
                return Resolve(frequency.Poisson, at["poisson"], horizon);
            case Family.NegativeBinomial:
                return Resolve(frequency.NegativeBinomial, Yearly(at["negativeBinomial"], horizon));
            case Family.Binomial:
                return Resolve(frequency.Binomial, Yearly(at["binomial"], horizon));
            default:
                at[Contracts.V1.Frequency.Descriptor.Fields[(int)frequency.FamilyCase].JsonName].RefuseUnavailable();
                return new Poisson(double.NaN);
        }
    }

    // A negative binomial count has two readings over several years, with one mixing variable or with one a
    // year, and they give different tails.
    private static Field Yearly(Field at, double horizon)
    {
        if (horizon is < 1 or > 1)
        {
            at.Report($"cannot be scaled to the horizon {horizon}. Leave horizon out, and give the count of the whole period.");
        }

        return at;
    }

    private static Poisson Resolve(PoissonFrequency law, Field at, double horizon)
    {
        double mean = at["mean"].Required(law.HasMean, law.Mean, Bounds.ExpectedCount) * horizon;
        if (mean > Limits.MostExpectedCount)
        {
            at["mean"].Report($"gives {mean:G3} claims within the horizon, past the limit of {Limits.MostExpectedCount:N0}.");
        }

        return new Poisson(mean);
    }

    private static NegativeBinomial Resolve(NegativeBinomialFrequency law, Field at)
    {
        double mean = at["mean"].Required(law.HasMean, law.Mean, PositiveCount);
        double variance = at["variance"].Required(law.HasVariance, law.Variance, Variance);
        if (variance <= mean)
        {
            at["variance"].Report($"{variance} must exceed the mean, {mean}. For an equal variance use poisson, and for a smaller one binomial.");
        }
        else if (variance > Limits.MostExpectedCount * mean)
        {
            at["variance"].Report($"{variance} is past the limit of {Limits.MostExpectedCount:N0} times the mean.");
        }

        return NegativeBinomial.WithMoments(mean, variance);
    }

    private static Binomial Resolve(BinomialFrequency law, Field at)
    {
        at["trials"].Required(law.HasTrials, law.Trials, Bounds.ExpectedCount);
        return new Binomial(law.Trials, at["probability"].Required(law.HasProbability, law.Probability, Bounds.Probability));
    }
}

using ShockPlatform.Contracts.V1;
using ShockPlatform.Engine.Distributions;
using ShockPlatform.Pipeline.Faults;

namespace ShockPlatform.Pipeline.Laws;

internal static class CombinationResolver
{
    private const int MostParts = 20;
    private const int MostHead = 1000;

    private static readonly Bounds Alpha = new(1e-12, 1e12, AllowsZero: true);
    private static readonly Bounds Beta = new(-1e14, 1e14);

    /// <summary>Null after a fault.</summary>
    public static EmpiricalCount? Resolve(CombinationFrequency law, Field at)
    {
        if (law.Parts.Count is 0 or > MostParts)
        {
            at["parts"]
                .Report($"has {law.Parts.Count:N0} entries. List from 1 to {MostParts} parts.");
            return null;
        }

        if (law.Head.Count < law.Parts.Count || law.Head.Count > MostHead)
        {
            at["head"]
                .Report(
                    $"has {law.Head.Count:N0} entries. Give P(0), P(1) and so on: at least "
                        + $"one for each part, and at most {MostHead:N0}."
                );
            return null;
        }

        double sum = law
            .Head.Select((mass, n) => at["head"][n].Checked(mass, Bounds.Probability))
            .Sum();
        if (sum >= 1)
        {
            at["head"]
                .Report(
                    $"adds up to {sum}, which leaves nothing for the parts. "
                        + "Give less, or use empirical."
                );
        }

        CombinationPart[] parts =
        [
            .. law
                .Parts.Select((part, i) => Part(part, i + 1, law.Head.Count, at["parts"][i]))
                .OfType<CombinationPart>(),
        ];
        if (parts.Length < law.Parts.Count || !(sum < 1))
        {
            return null;
        }

        EmpiricalCount? count = TruncatedCombination.Of(law.Head, parts);
        if (count is null)
        {
            at["parts"]
                .Report("give no count after the head any weight. Make an alpha or a beta larger.");
        }

        return count;
    }

    private static CombinationPart? Part(CombinationTerm part, int shift, int headLength, Field at)
    {
        FaultMark since = at.Mark();
        double alpha = at["alpha"].Required(part.HasAlpha, part.Alpha, Alpha);
        double beta = at["beta"].Required(part.HasBeta, part.Beta, Beta);
        if (beta < -shift * alpha)
        {
            at["beta"]
                .Report(
                    $"{beta} is below -{shift} times alpha, so a probability could be negative."
                );
        }

        Engine.Distributions.Frequency count = FrequencyResolver.Resolve(
            part.Frequency,
            at["frequency"],
            1
        );
        if (since.HasFaults || double.IsNaN(alpha + beta + count.Cumulants.Mean))
        {
            return null;
        }

        double[]? masses = TruncatedCombination.Tabulate(count, headLength - shift);
        if (masses is null)
        {
            at["frequency"]
                .Report(
                    $"must be able to reach {headLength - shift}, and its tail must fall "
                        + $"below 1e-70 within {TruncatedCombination.MostCounts:N0} counts."
                );
        }

        return masses is null ? null : new CombinationPart(alpha, beta, masses);
    }
}

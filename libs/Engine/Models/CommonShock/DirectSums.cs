using ShockPlatform.Engine.Distributions;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Models.CommonShock;

/// <summary>
/// Laws of single events by direct convolution. Nothing is subtracted, so the least probability
/// keeps its digits.
/// </summary>
internal sealed class DirectSums(double step, int points, CancellationToken cancellation)
{
    private const double Negligible = 1e-300;

    /// <summary>
    /// No loss at all. Here and below, the values end with the last that is not 0.
    /// </summary>
    public static ClaimMasses Nothing { get; } = new([1], 0, 0);

    public ClaimMasses OfEvent(HitStream stream)
    {
        ClaimMasses sum = Nothing;
        ClaimMasses mixed = new([stream.IsNested ? 1 - stream.Hits[0].Probability : 0], 0, 0);
        for (int i = 0; i < stream.Hits.Length; i++)
        {
            Hit hit = stream.Hits[i];
            sum = Add(sum, OfPool(hit.Claim, hit.Count, stream.IsNested ? 1 : hit.Probability));
            mixed = stream.IsNested ? Mix(mixed, 1, sum, stream.LastAt(i)) : mixed;
        }

        return stream.IsNested ? mixed : sum;
    }

    /// <summary>Of so many members, each with a loss at this probability.</summary>
    public ClaimMasses OfPool(IDiscretisable claim, long count, double probability)
    {
        ClaimMasses own = claim is LossSize { IsConstant: true } size
            ? size.Masses(step, (int)Math.Min((size.Mean / step) + 3, points))
            : claim.Masses(step, points);
        ClaimMasses member = Mix(Nothing, 1 - probability, own, probability);
        ClaimMasses sum = Nothing;
        for (; count > 0; count /= 2)
        {
            sum = count % 2 == 1 ? Add(sum, member) : sum;
            member = count > 1 ? Add(member, member) : member;
        }

        return sum;
    }

    public static ClaimMasses Mix(ClaimMasses a, double aWeight, ClaimMasses b, double bWeight) =>
        Trimmed(ClaimMasses.Mix([a, b], [aWeight, bWeight], Math.Max(a.Points, b.Points)));

    private static ClaimMasses Trimmed(ClaimMasses law) =>
        law with
        {
            Values = law.Values[
                ..(Math.Max(Array.FindLastIndex(law.Values, mass => mass > Negligible), 0) + 1)
            ],
        };

    public ClaimMasses Add(ClaimMasses a, ClaimMasses b)
    {
        var values = new double[Math.Min(a.Points + b.Points - 1, points)];
        double beyond = a.Beyond + ((1 - a.Beyond) * b.Beyond);
        double fallingOff = 0;
        int first = Math.Max(Array.FindIndex(a.Values, mass => mass > Negligible), 0);
        for (int j = 0; j < b.Points; j++)
        {
            cancellation.ThrowIfCancellationRequested();
            fallingOff += j > 0 && points - j < a.Points ? a.Values[points - j] : 0;
            double weight = b.Values[j];
            beyond += weight * fallingOff;
            for (
                int i = first, end = weight > Negligible ? Math.Min(a.Points, points - j) : 0;
                i < end;
                i++
            )
            {
                values[i + j] += weight * a.Values[i];
            }
        }

        return Trimmed(
            new ClaimMasses(
                values,
                Math.Min(CompensatedSum.Of(values.AsSpan(1)) + beyond, 1),
                beyond
            )
        );
    }
}

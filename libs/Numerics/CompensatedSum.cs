using System.Runtime.CompilerServices;

namespace ShockPlatform.Numerics;

/// <summary>
/// A running sum that keeps what each addition rounds off, so its error does not grow with the
/// number of terms.
/// </summary>
internal struct CompensatedSum
{
    private double sum;
    private double lost;

    public readonly double Value => double.IsFinite(sum) ? sum + lost : sum;

    public static double Of(ReadOnlySpan<double> terms)
    {
        CompensatedSum total = default;
        foreach (double term in terms)
        {
            total.Add(term);
        }

        return total.Value;
    }

    // Knuth's two-sum.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(double term)
    {
        double next = sum + term;
        double taken = next - sum;
        lost += sum - (next - taken) + (term - taken);
        sum = next;
    }
}

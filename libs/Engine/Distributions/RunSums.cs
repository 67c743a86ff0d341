using System.Runtime.CompilerServices;
using ShockPlatform.Numerics.Lanes;

namespace ShockPlatform.Engine.Distributions;

/// <summary>Adds up each trial's claims, which come in runs.</summary>
internal readonly ref struct RunSums
{
    private readonly Span<double> sums;
    private readonly Payout[]? payouts;
    private readonly ReadOnlySpan<double> factors;

    /// <summary>Of the claims as they are.</summary>
    public RunSums(Span<double> sums) => this.sums = sums;

    /// <summary>Of what each payout makes of the claims, times their trial's factor.</summary>
    /// <param name="sums">The first payout's in all trials, then the second's, and so on.</param>
    public RunSums(Span<double> sums, Payout[] payouts, ReadOnlySpan<double> factors)
    {
        this.sums = sums;
        this.payouts = payouts;
        this.factors = factors;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(int trial, ReadOnlySpan<double> claims)
    {
        if (payouts is null)
        {
            sums[trial] += Kernel.Sum(claims);
            return;
        }

        for (int p = 0; p < payouts.Length; p++)
        {
            sums[(p * factors.Length) + trial] += payouts[p].SumOf(claims, factors[trial]);
        }
    }
}

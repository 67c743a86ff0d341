using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;

namespace ShockPlatform.Engine.Prices;

/// <summary>
/// The linear natural allocation over a sample. A unit's premium is the sum of its losses, each
/// times a weight that follows from its trial's total. It is taken for the whole sample and for
/// each replicate at once.
/// </summary>
internal sealed class SampleAllocator
{
    // The replicates, then the whole sample.
    private const int Width = RankedSample.Groups + 1;

    private readonly RankedSample sample;
    private readonly Partition? units;
    private readonly Allocation[] allocations;
    private readonly double[] typicalLosses;
    private readonly double[] current;
    private readonly bool[] isTouched;
    private readonly List<int> touched = [];
    private readonly double[] weights = new double[Width];

    public SampleAllocator(
        RankedSample sample,
        SampleQuote[] quotes,
        IUnits model,
        Partition? units
    )
    {
        this.sample = sample;
        this.units = units;
        typicalLosses = (
            units is null ? UnitSizes.Of(model) : UnitSizes.Of(model).ByGroup(units)
        ).TypicalLosses;
        current = new double[typicalLosses.Length];
        isTouched = new bool[current.Length];
        allocations =
        [
            .. quotes.Select(quote => new Allocation(
                new TrialWeights(quote.Whole, sample.Whole),
                [
                    .. quote.Replicates.Zip(sample.Replicates, (own, tally) =>
                        new TrialWeights(own, tally)
                    ),
                ],
                new double[Width * current.Length]
            )),
        ];
    }

    /// <summary>What the sums of one price take for each unit.</summary>
    public static int BytesPerUnit => Width * sizeof(double);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(int trial, ReadOnlySpan<UnitLoss> losses)
    {
        int[]? groupOfUnit = units?.GroupOfUnit;
        foreach (UnitLoss loss in losses)
        {
            int unit = groupOfUnit?[loss.Unit] ?? loss.Unit;
            if (!isTouched[unit])
            {
                isTouched[unit] = true;
                touched.Add(unit);
            }

            current[unit] += loss.Loss;
        }

        foreach (Allocation allocation in allocations)
        {
            Weigh(trial, allocation);
            Charge(allocation.Sums);
        }

        foreach (int unit in touched)
        {
            current[unit] = 0;
            isTouched[unit] = false;
        }

        touched.Clear();
    }

    /// <summary>
    /// Each variance counts one more loss than was seen, so that a unit too rare for the sample is
    /// not given 0 with certainty.
    /// </summary>
    public EstimateColumn Premiums(int price)
    {
        Allocation allocation = allocations[price];
        var premiums = new EstimateColumn(current.Length);
        for (int unit = 0; unit < current.Length; unit++)
        {
            ReadOnlySpan<double> sums = allocation.Sums.AsSpan(Width * unit, Width);
            double unseen =
                Math.Min(typicalLosses[unit], allocation.Whole.Assets) / sample.Totals.Length;
            premiums[unit] = new Estimate(
                sums[^1],
                double.Hypot(RankedSample.StandardError(sums[..^1]), unseen)
            );
        }

        return units is null ? premiums : premiums.Map(units.AmongMembers);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(int trial, Allocation allocation)
    {
        double total = sample.Totals[trial];
        int bin = sample.BinOf(trial);
        for (int group = 0; group < RankedSample.Groups; group++)
        {
            weights[group] = allocation.Replicates[group].Of(bin, total);
        }

        weights[RankedSample.GroupOf(trial)] = 0;
        weights[^1] = allocation.Whole.Of(sample.OutcomeOf(trial), total);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Charge(double[] sums)
    {
        foreach (int unit in touched)
        {
            Span<double> own = sums.AsSpan(Width * unit, Width);
            for (int i = 0; i < Width; i++)
            {
                own[i] += weights[i] * current[unit];
            }
        }
    }

    /// <param name="Sums">By unit, and then as the weights are.</param>
    private sealed record Allocation(TrialWeights Whole, TrialWeights[] Replicates, double[] Sums);

    /// <summary>What a trial's losses are multiplied by, in one sample.</summary>
    private sealed class TrialWeights(Quote quote, Tally tally)
    {
        private readonly double[] inBody =
        [
            .. quote.Law.Survivals.Select(
                (survival, i) =>
                    quote.Distortion.Weight(quote.Law.SurvivalBefore(i), survival) / tally.Trials
            ),
        ];

        private readonly double inTail =
            quote.Law.Assets * quote.Distortion.Weight(quote.Law.TailMass, 0) / tally.Trials;

        public double Assets => quote.Law.Assets;

        public double Of(int outcome, double total)
        {
            if (outcome < inBody.Length)
            {
                return inBody[outcome];
            }

            return total > 0 ? inTail / total : 0;
        }
    }
}

using System.Runtime.CompilerServices;
using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Listed;
using ShockPlatform.Numerics;
using ShockPlatform.Numerics.Random;

namespace ShockPlatform.Engine.Models.YearLosses;

/// <summary>
/// The equally likely years of a year loss table. Over one year its figures are those of the table
/// itself. A trial draws each year of the horizon from it, with replacement.
/// </summary>
internal sealed class ListedLossModel : ILossModel, IEventModel
{
    private readonly TableYears years;
    private readonly int horizon;

    /// <param name="scales">What each unit's losses are multiplied by.</param>
    /// <param name="horizon">In whole years.</param>
    public ListedLossModel(YearTable table, double[] scales, int horizon)
    {
        this.horizon = horizon;
        years = new TableYears(table, scales);
        UnitSum[] sums = SumsByUnit(table);
        UnitMeans =
        [
            .. sums.Zip(scales, (sum, scale) => horizon * scale * sum.Losses.Value / table.Years),
        ];
        TypicalLosses =
        [
            .. sums.Zip(scales, (sum, scale) => scale * sum.Losses.Value / Math.Max(sum.Count, 1)),
        ];
        Cumulants one = YearPass.CumulantsOf(years.Totals);
        Moments = ExactMoments.Of(
            new Cumulants(horizon * one.Mean, horizon * one.Variance, horizon * one.Third),
            double.PositiveInfinity
        );
        DrawsPerTrial = horizon * (1 + ((double)table.Rows / table.Years));
    }

    public double[] UnitMeans { get; }

    public double[] TypicalLosses { get; }

    public ExactMoments Moments { get; }

    public double DrawsPerTrial { get; }

    public Ability<IAnalyticModel> Analytic =>
        new("A table of years has exact figures only on its own and over one year.");

    public Ability<IEventModel> Events => new(this);

    public ILargestEvent? Largest => null;

    public ListedYears? Years =>
        horizon > 1
            ? null
            : new ListedYears(years.Totals.Length, years, (year, losses, _) =>
                years.AddEvents(year, 0, 1, losses)
            );

    public ITrialSampler Sampler(ulong seed) => new Draws(years, horizon, seed);

    EventSampler IEventModel.Sampler(ulong seed) => new Draws(years, horizon, seed).AddEvents;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static UnitSum[] SumsByUnit(YearTable table)
    {
        var sums = new UnitSum[table.UnitCount];
        for (int row = 0; row < table.Rows; row++)
        {
            ref UnitSum sum = ref sums[table.Units[row]];
            sum.Losses.Add(table.Losses[row]);
            sum.Count += table.Losses[row] > 0 ? 1 : 0;
        }

        return sums;
    }

    private struct UnitSum
    {
        public CompensatedSum Losses;
        public int Count;
    }

    private sealed class Draws(TableYears years, int horizon, ulong seed) : ITrialSampler
    {
        private readonly StreamFamily streams = new(seed, 0);

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation)
        {
            totals.Clear();
            for (int i = 0; i < totals.Length; i++)
            {
                RandomStream stream = streams.Of(firstTrial + i);
                for (int drawn = 0; drawn < horizon; drawn++)
                {
                    totals[i] += years.Totals[Next(ref stream)];
                }
            }
        }

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation)
        {
            RandomStream stream = streams.Of(trial);
            for (int drawn = 0; drawn < horizon; drawn++)
            {
                years.Replay(Next(ref stream), losses, cancellation);
            }
        }

        public void AddEvents(long trial, List<EventLoss> losses, CancellationToken cancellation)
        {
            RandomStream stream = streams.Of(trial);
            for (int drawn = 0; drawn < horizon; drawn++)
            {
                cancellation.ThrowIfCancellationRequested();
                years.AddEvents(Next(ref stream), drawn, horizon, losses);
            }
        }

        private long Next(ref RandomStream stream) =>
            (long)Math.BigMul(stream.NextBits(), (ulong)years.Totals.Length, out _);
    }
}

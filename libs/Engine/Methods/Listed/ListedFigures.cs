using ShockPlatform.Engine.Core;
using ShockPlatform.Engine.Methods.Allocation;
using ShockPlatform.Engine.Methods.Simulation;
using ShockPlatform.Numerics;

namespace ShockPlatform.Engine.Methods.Listed;

/// <summary>
/// The figures of a table of years. The values are exact for those years. The errors are those of
/// a simulation that had drawn them, since that is how such a table is made.
/// </summary>
internal static class ListedFigures
{
    /// <param name="levels">Rising.</param>
    public static RiskFigures Of(
        ILossModel model,
        ListedYears years,
        double[] levels,
        IReadOnlyList<Partition> partitions,
        Workers workers
    )
    {
        double[] totals = YearPass.Totals(years, workers);

        // A table may be sorted by its losses, so no shard could tell how many of its years to
        // keep.
        var engine = new SimulationEngine(
            new InOrder(model, totals, years.Totals),
            levels,
            seed: 0
        );
        TrialSample sample = engine.Merge([
            engine.Shard(new TrialRange(0, years.Count), years.Count, workers.Cancellation),
        ]);
        RiskFigures sampled = new TailReplay(engine, sample, partitions).Allocate(workers);
        return sampled with
        {
            Moments = Exact(SampleMoments.Of(sample, model), YearPass.CumulantsOf(totals)),
            Shares =
                model.UnitMeans.Length == 1
                    ? sampled.Shares
                    : new ListedShares(model, years, totals, workers).Exact(sampled, partitions),
            Warnings = [.. ThinTails(years.Count, levels)],
        };
    }

    private static Moments Exact(Moments sampled, Cumulants exact) =>
        new(
            sampled.Mean with
            {
                Value = exact.Mean,
            },
            sampled.StandardDeviation with
            {
                Value = exact.StandardDeviation,
            },
            sampled.Skewness with
            {
                Value = exact.Skewness,
            }
        );

    private static IEnumerable<Warning> ThinTails(long years, double[] levels) =>
        levels
            .Where(level => !SimulationEngine.HasEnoughTail(years, level))
            .Select(level => new Warning(
                WarningCode.TooFewTrials,
                $"Only {years * (1 - level):0.##} of the table's {years:N0} years lie beyond "
                    + $"level {level}. "
                    + "Its figures are exact for these years, but another table from the "
                    + "same model "
                    + "could differ by more than their errors suggest."
            )
            {
                Level = level,
            });

    /// <summary>The model whose trial i is year i, whatever the seed.</summary>
    private sealed class InOrder(ILossModel model, double[] known, ITrialSampler years)
        : WrappedModel(model),
            ITrialSampler
    {
        public override ITrialSampler Sampler(ulong seed) => this;

        public void Sample(long firstTrial, Span<double> totals, CancellationToken cancellation) =>
            known.AsSpan((int)firstTrial, totals.Length).CopyTo(totals);

        public void Replay(long trial, List<UnitLoss> losses, CancellationToken cancellation) =>
            years.Replay(trial, losses, cancellation);
    }
}
